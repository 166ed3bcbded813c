#include "elastic/bond_law/bond_network.h"

#include <algorithm>

#include "elastic/families.h"
#include "exec/launch.h"

namespace sinew {
namespace {

struct NetworkEntry {
  int other;
  float own_weight = 0;
  float other_weight = 0;
  Vec3f direction{};
  float inverse_length = 0;
  float rest_square = 0, rest_square_low = 0;
};

std::vector<std::vector<NetworkEntry>> entries_of(const LiveBody& body, const Families& families) {
  const Cloud& cloud = body.cloud();
  std::vector<std::vector<double>> weights(body.count());
  for (int i = 0; i < body.count(); ++i) weights[i] = families.isotropic_weights(i);

  std::vector<std::vector<NetworkEntry>> entries(body.count());
  for (int i = 0; i < body.count(); ++i) {
    for (const int j : cloud.families[i]) {
      const auto back = std::ranges::lower_bound(cloud.families[j], i) - cloud.families[j].begin();
      const double rest = length(cloud.bond(i, j));
      const auto rest_square = static_cast<float>(square(rest));
      entries[i].push_back({body.first + j, static_cast<float>(weights[i][entries[i].size()]),
                            static_cast<float>(weights[j][back]), as<float>(cloud.bond(i, j) / rest),
                            static_cast<float>(1 / rest), rest_square,
                            static_cast<float>(square(rest) - rest_square)});
    }
  }
  return entries;
}

}  // namespace

void BondNetwork::update_materials() {
  bool has_grown = false;
  for (int b = 0; b < world_.particles().body_count; ++b) {
    for (int region = 0; region < world_.bodies()[b].region_count(); ++region) {
      if (!is_included_[b] && world_.material(b, region).bond_law()) is_included_[b] = has_grown = true;
    }
  }
  if (has_grown) build();
}

void BondNetwork::remove_broken_bonds() {
  std::vector<RemoveEntries::Entry> broken;
  for (size_t b = 0; b < is_included_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    for (int own = 0; own < body.count() && is_included_[b]; ++own) {
      const int i = body.first + own;
      for (int row = first_row_[i / kTile];
           row < first_row_[i / kTile + 1] && body.cloud().particles[own].lost > 0; ++row) {
        const int at = row * kTile + i % kTile;
        if (others_[at] == i || body.cloud().are_bonded(own, others_[at] - body.first)) continue;
        others_[at] = i;
        broken.push_back({at, i});
      }
    }
  }
  const Buffer list(world_.device(), broken);
  for_each(world_.device(), list.size(), RemoveEntries{fields_, list.data()});
}

void BondNetwork::build() {
  std::vector<std::vector<NetworkEntry>> lists(world_.particles().cloth_end);
  std::vector<float> ranks(lists.size());
  for (int b = 0; b < world_.particles().body_count; ++b) {
    if (!is_included_[b]) continue;
    const LiveBody& body = world_.bodies()[b];
    const Families families(body);
    std::ranges::move(entries_of(body, families), lists.begin() + body.first);
    for (int i = 0; i < body.count(); ++i) ranks[body.first + i] = static_cast<float>(families.rank(i));
  }

  first_row_ = {0};
  std::vector<NetworkEntry> entries;
  for (int start = 0; start < std::ssize(lists); start += kTile) {
    size_t rows = 0;
    for (int i = start; i < start + kTile; ++i) rows = std::max(rows, lists[i].size());
    for (size_t row = 0; row < rows; ++row) {
      for (int i = start; i < start + kTile; ++i)
        entries.push_back(row < lists[i].size() ? lists[i][row] : NetworkEntry{i});
    }
    first_row_.push_back(static_cast<int>(entries.size() / kTile));
  }

  others_.resize(entries.size());
  std::ranges::transform(entries, others_.begin(), &NetworkEntry::other);
  storage_ = Storage(world_.device());
  fields_ = {world_.particles(),
             storage_.array(first_row_),
             storage_.array(others_),
             storage_.column(entries, &NetworkEntry::own_weight),
             storage_.column(entries, &NetworkEntry::other_weight),
             storage_.column(entries, &NetworkEntry::direction),
             storage_.column(entries, &NetworkEntry::inverse_length),
             storage_.column(entries, &NetworkEntry::rest_square),
             storage_.column(entries, &NetworkEntry::rest_square_low),
             storage_.field(ranks),
             storage_.field<Vec3f>(entries.size()),
             storage_.field<float>(entries.size()),
             storage_.records<Dilated<float>>(lists.size())};
}

}  // namespace sinew
