#include "solver/coarse/coarse_grid.h"

#include <algorithm>

namespace sinew {
namespace {

using Quadratic = Vec3d;  ///< The coefficients of 1, u and u².

/// Integrals over the matter in one cell. Products of shape functions are at most quadratic along each
/// axis, so 27 moments give them all.
class CellMoments {
 public:
  CellMoments(const LiveBody& body, const CoarseLayout& layout, const CoarseLayout::Cell& cell)
      : size_(as<double>(layout.cell_size) * body.spacing) {
    for (const int i : cell.particles) {
      const Vec3d place = layout.place_in_cell(body.cloud().particles[i].position);
      Mat3d powers{};
      for (int k = 0; k < 3; ++k)
        powers[k] = {1, place[k], square(place[k]) + 1.0 / (12 * square(layout.cell_size[k]))};
      for (int k = 0; k < 3; ++k) moments_[k] += outer(powers.x, powers.y) * (powers.z[k] * body.volume(i));
    }
  }

  /// ∫ Nₐ N_b dV, with each differentiated along an axis unless that is negative.
  float integral(int a, int b, int axis_a = -1, int axis_b = -1) const {
    Mat3d product{};
    for (int k = 0; k < 3; ++k) {
      const Quadratic p = factor(a, k, k == axis_a);
      const Quadratic q = factor(b, k, k == axis_b);
      product[k] = {p.x * q.x, p.x * q.y + p.y * q.x, p.y * q.y};
    }
    double sum = 0;
    for (int k = 0; k < 3; ++k) sum += dot(product.x, moments_[k] * product.y) * product.z[k];
    return static_cast<float>(sum);
  }

 private:
  Quadratic factor(int corner, int axis, bool is_differentiated) const {
    const Quadratic line = (corner >> axis & 1) != 0 ? Quadratic{0, 1, 0} : Quadratic{1, -1, 0};
    return is_differentiated ? Quadratic{line.y / size_[axis], 0, 0} : line;
  }

  Vec3d size_;
  std::array<Mat3d, 3> moments_{};
};

void integrate(const LiveBody& body, const CoarseLayout& layout, CoarseLayout::Cell& cell) {
  const CellMoments moments(body, layout, cell);
  for (int pair = 0; pair < CoarseCell::kPairs; ++pair) {
    cell.value_products.push_back(moments.integral(pair / 8, pair % 8));
    Mat3f& product = cell.gradient_products.emplace_back();
    for (int k = 0; k < 9; ++k) product.component(k) = moments.integral(pair / 8, pair % 8, k % 3, k / 3);
  }
}

/// The arrays of CoarseFields, on the host.
struct Tables {
  std::vector<CoarseCell> cells;
  std::vector<int> members, place_of_particle;
  std::vector<float> is_member, value_products;
  std::vector<Vec3f> place;
  std::vector<Mat3f> gradient_products;
  std::vector<std::vector<int>> corners_of_node;
  std::vector<int> first_panel{0};
  std::vector<Panel> panels;
  int rows = 0;
  int entries = 0;

  void add_cell(int b, const LiveBody& body, const CoarseLayout& layout, const CoarseLayout::Cell& cell) {
    const int first = static_cast<int>(members.size());
    for (const int i : cell.particles) {
      place_of_particle[body.first + i] = static_cast<int>(members.size());
      members.push_back(body.first + i);
      is_member.push_back(1);
      place.push_back(as<float>(layout.place_in_cell(body.cloud().particles[i].position)));
    }
    const int end = round_up_to_tile(static_cast<int>(members.size()));
    members.resize(end, members[first]);
    is_member.resize(end);
    place.resize(end);

    CoarseCell added{b, first, end, {}};
    for (int corner = 0; corner < 8; ++corner) {
      added.nodes[corner] = first_panel.back() + cell.nodes[corner];
      corners_of_node[added.nodes[corner]].push_back(8 * static_cast<int>(cells.size()) + corner);
    }
    cells.push_back(added);

    value_products.insert(value_products.end(), cell.value_products.begin(), cell.value_products.end());
    gradient_products.insert(gradient_products.end(), cell.gradient_products.begin(),
                             cell.gradient_products.end());
  }

  void add_panels(const std::vector<int>& band_end) {
    for (int node = 0, earliest = 0; node < std::ssize(band_end); ++node) {
      while (band_end[earliest] <= node) ++earliest;
      Panel panel{rows + 3 * node, round_up_to_tile(rows + 3 * band_end[node]), 0,
                  first_panel.back() + earliest};
      panel.offset = entries - panel.begin_row();
      entries = panel.offset + panel.end_row;
      panels.push_back(panel);
    }
    rows = panels.back().end_row;
    first_panel.push_back(static_cast<int>(panels.size()));
  }
};

std::vector<Vec3f> corner_table(int shift) {
  std::vector<Vec3f> corners;
  for (int pair = 0; pair < CoarseCell::kPairs; ++pair) {
    const int corner = pair >> shift;
    corners.push_back(as<float>(Vec3i{corner & 1, corner >> 1 & 1, corner >> 2 & 1}));
  }
  return corners;
}

}  // namespace

CoarseGrid::CoarseGrid(const World& world, const SolidFields& solids)
    : world_(world), device_(world.device()), storage_(device_), solids_(solids) {
  constexpr double kAllowance =
      1e5;  // For the whole scene: too little to notice, and it saves small bodies sweeps.
  const auto count = static_cast<double>(std::ranges::count_if(world.bodies(), &LiveBody::is_solid));
  for (const LiveBody& body : world.bodies())
    layouts_.push_back(body.is_solid() ? CoarseLayout::choose(body, kAllowance / count) : CoarseLayout());
  build();
}

void CoarseGrid::split_along_cracks() {
  for (size_t b = 0; b < layouts_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (body.is_solid() && body.is_broken()) layouts_[b].lay_over(body.cloud());
  }
  build();
}

void CoarseGrid::build() {
  storage_ = Storage(device_);
  systems_ = 0;
  Tables tables;
  tables.place_of_particle.resize(world_.particles().count);
  for (int b = 0; b < std::ssize(layouts_); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (!body.is_solid()) continue;
    CoarseLayout& layout = layouts_[b];
    tables.corners_of_node.resize(tables.panels.size() + layout.band_end.size());
    for (CoarseLayout::Cell& cell : layout.cells) {
      if (cell.value_products.empty()) integrate(body, layout, cell);
      tables.add_cell(b, body, layout, cell);
    }
    tables.add_panels(layout.band_end);

    ++systems_;
  }
  cells_ = static_cast<int>(tables.cells.size());
  nodes_ = static_cast<int>(tables.panels.size());

  std::vector<int> first_corner{0};
  std::vector<int> corners;
  for (const std::vector<int>& list : tables.corners_of_node) {
    corners.insert(corners.end(), list.begin(), list.end());
    first_corner.push_back(static_cast<int>(corners.size()));
  }
  place_of_particle_ = storage_.array(tables.place_of_particle);
  fields_ = {.cells = storage_.array(tables.cells),
             .systems = {storage_.array(tables.first_panel), storage_.array(tables.panels),
                         storage_.field<Vec3f>(tables.entries), storage_.array<Mat3f>(nodes_),
                         storage_.field<float>(tables.rows)},
             .members = storage_.array(tables.members),
             .is_member = storage_.field(tables.is_member),
             .place = storage_.field(tables.place),
             .correction = storage_.records<Vec3f>(tables.members.size()),
             .first_corner = storage_.array(first_corner),
             .corners = storage_.array(corners),
             .corner_loads = storage_.array<Vec3f>(corners.size()),
             .gradient_products = storage_.field(tables.gradient_products),
             .value_products = storage_.field(tables.value_products),
             .blocks = storage_.field<Mat3f>(tables.value_products.size()),
             .corner_a = storage_.field(corner_table(3)),
             .corner_b = storage_.field(corner_table(0))};
}

void CoarseGrid::factorise(const Timing& timing, Field<Sym3f> support, Gate gate) {
  for_each_team(device_, cells_, CellMatrices{fields_, solids_, timing, support}, gate);
  for_each_team(device_, nodes_, AssemblePanels{fields_}, gate);
  for_each_team(device_, systems_, Factorise{fields_.systems}, gate);
}

void CoarseGrid::correct(Records<Vec3f> residual, Gate gate) {
  for_each_team(device_, cells_, Restrict{fields_, residual}, gate);
  for_each(device_, nodes_, GatherLoads{fields_}, gate);
  for_each_team(device_, systems_, Substitute{fields_.systems}, gate);
  for_each_team(device_, cells_, Prolong{fields_}, gate);
}

}  // namespace sinew
