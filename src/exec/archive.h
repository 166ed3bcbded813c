#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>

#include "base/bytes.h"
#include "exec/bookmark.h"
#include "exec/storage.h"
#include "sinew/checkpoint.h"
#include "sinew/errors.h"

namespace sinew {

/// Each part of a simulation lists its state once, to an archive, and that serves both to save and to restore
/// it. Restoring throws InputError if a record is missing, or has another size than the scene needs.
class Archive {
 public:
  static Archive saving(Device& device, Checkpoint& to) { return {device, to, &to}; }
  static Archive restoring(Device& device, const Checkpoint& from) { return {device, from, nullptr}; }
  static Archive saving(Device& device, Bookmark& to) {
    return {device, to.small_records, &to.small_records, &to, &to};
  }
  static Archive restoring(Device& device, const Bookmark& from) {
    return {device, from.small_records, nullptr, &from};
  }

  /// A bookmark goes back only to the simulation that made it, so it needs no checks and no fixed format.
  bool is_bookmark() const { return bookmark_ != nullptr; }
  bool is_restoring() const { return to_ == nullptr; }

  /// Whether to list an optional record: always when saving, and when restoring only if the record is there.
  bool wants(const std::string& name) const {
    return !is_restoring() || from_.contains(name) || (bookmark_ && bookmark_->has(name));
  }

  /// Whether the record being restored holds at least `bytes`. Check this before allocating for a size that a
  /// checkpoint gave. It is always true when saving, and for a bookmark.
  bool has_room(const std::string& name, size_t bytes) const {
    return !is_restoring() || bookmark_ || (from_.contains(name) && from_.at(name).size() >= bytes);
  }

  /// Saves or restores a list of any length. Items must have no padding, whose bytes would differ from run to
  /// run.
  template <class Item>
  void list(const std::string& name, std::vector<Item>& items) {
    if (!is_restoring()) return void((*to_)[name] = bytes_in(items));
    if (!from_.contains(name) || from_.at(name).size() % sizeof(Item) != 0) refuse(name);
    items.resize(from_.at(name).size() / sizeof(Item));
    std::ranges::copy(from_.at(name), reinterpret_cast<char*>(items.data()));
  }

  template <class Item>
  void fixed_list(const std::string& name, std::vector<Item>& items) {
    const size_t size = items.size();
    list(name, items);
    if (items.size() != size) refuse(name);
  }

  template <class Item>
  void value(const std::string& name, Item& item) {
    std::array<Item, 1> one{item};
    column(name, one, [](Item& own) -> Item& { return own; });
    item = one[0];
  }

  /// Saves or restores one member of each row. A flag is kept as a number.
  template <class Rows, class Member>
  void column(const std::string& name, Rows& rows, Member member) {
    using Value = std::remove_reference_t<decltype(std::invoke(member, rows[0]))>;
    std::vector<std::conditional_t<std::is_same_v<Value, bool>, int, Value>> values(rows.size());
    for (size_t k = 0; k < rows.size(); ++k) values[k] = std::invoke(member, rows[k]);
    fixed_list(name, values);
    for (size_t k = 0; k < rows.size(); ++k) std::invoke(member, rows[k]) = values[k];
  }

  /// Saves or restores bytes in the device's memory. The archive must be a bookmark's.
  void memory(const std::string& name, void* place, size_t bytes) {
    if (!is_restoring()) return new_bookmark_->add(name, place, bytes);
    if (!bookmark_->copy_back(device_, name, place, bytes)) refuse(name);
  }

  /// Saves or restores a field in the device's memory.
  template <class View>
  void field(const std::string& name, View view, int count) {
    if (bookmark_) return memory(name, view.data(), floats_in<View>(count) * sizeof(float));
    auto values = download(device_, view, count);
    fixed_list(name, values);
    if (is_restoring()) upload(device_, view, values);
  }

  /// Saves or restores indices in the device's memory, and refuses any that is not from 0 to `highest`.
  void indices(const std::string& name, int* items, int count, int highest) {
    if (bookmark_) return memory(name, items, count * sizeof(int));
    std::vector<int> values(count);
    device_.download(values.data(), items, count * sizeof(int));
    fixed_list(name, values);
    if (!is_restoring()) return;
    if (std::ranges::any_of(values, [&](int index) { return index < 0 || index > highest; })) refuse(name);
    device_.upload(items, values.data(), count * sizeof(int));
  }

  [[noreturn]] static void refuse(const std::string& name) {
    throw InputError("its record \"{}\" does not fit this scene", name);
  }

 private:
  Archive(Device& device, const Checkpoint& from, Checkpoint* to, const Bookmark* bookmark = nullptr,
          Bookmark* new_bookmark = nullptr)
      : device_(device), from_(from), to_(to), bookmark_(bookmark), new_bookmark_(new_bookmark) {}

  Device& device_;
  const Checkpoint& from_;
  Checkpoint* to_;
  const Bookmark* bookmark_;
  Bookmark* new_bookmark_;
};

}  // namespace sinew
