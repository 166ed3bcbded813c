#pragma once

#include <nanobind/ndarray.h>

#include <vector>

#include "sinew/vectors.h"

namespace sinew {

/// Numbers on their way to NumPy. Making one does not need Python's lock.
template <class Number>
struct Table {
  std::vector<Number> numbers;
  std::vector<size_t> shape;

  /// The array owns the numbers.
  nanobind::ndarray<nanobind::numpy, Number> to_numpy() && {
    numbers.reserve(1);  // An empty array needs an address too.
    auto* owned = new std::vector<Number>(std::move(numbers));
    const nanobind::capsule owner(
        owned, [](void* kept) noexcept { delete static_cast<std::vector<Number>*>(kept); });
    return {owned->data(), shape.size(), shape.data(), owner};
  }
};

/// A row of three numbers for each item.
template <class Number, class Item>
Table<Number> rows_of(const std::vector<Item>& items) {
  Table<Number> table{{}, {items.size(), 3}};
  table.numbers.reserve(3 * items.size());
  for (const Item& item : items) table.numbers.insert(table.numbers.end(), {item[0], item[1], item[2]});
  return table;
}

template <class Number>
using Rows =
    nanobind::ndarray<const Number, nanobind::shape<-1, 3>, nanobind::c_contig, nanobind::device::cpu>;

template <class Item, class Number>
std::vector<Item> items_of(const Rows<Number>& rows) {
  std::vector<Item> items(rows.shape(0));
  for (size_t k = 0; k < items.size(); ++k) items[k] = {rows(k, 0), rows(k, 1), rows(k, 2)};
  return items;
}

}  // namespace sinew
