#pragma once

#include "exec/buffer.h"
#include "exec/field.h"

namespace sinew {

/// With spare tiles for a TileWindow that starts at the last one.
template <class Value>
size_t floats_in_field(size_t size) {
  return (size + kTile - 1) / kTile * kTile * Field<Value>::kComponents +
         (TileWindow::kTiles - 1) * kTile * Field<Value>::kComponents;
}

template <class Value>
void upload(Device& device, Field<Value> field, const std::vector<Value>& values) {
  std::vector<float> floats(floats_in_field<Value>(values.size()));
  for (int i = 0; i < std::ssize(values); ++i) Field<Value>(floats.data()).set(i, values[i]);
  device.upload(field.data(), floats.data(), floats.size() * sizeof(float));
}

template <class Value>
std::vector<Value> download(Device& device, Field<Value> field, int size) {
  std::vector<float> floats(floats_in_field<Value>(size));
  device.download(floats.data(), field.data(), floats.size() * sizeof(float));
  std::vector<Value> values(size);
  for (int i = 0; i < size; ++i) values[i] = Field<Value>(floats.data())[i];
  return values;
}

/// Owns device memory that lasts as long as it does, so that the structs given to kernels can be
/// plain values. New memory is zero.
class Storage {
 public:
  explicit Storage(Device& device) : device_(&device) {}

  template <class Item>
  Item* array(size_t size) {
    return reinterpret_cast<Item*>(buffers_.emplace_back(*device_, size * sizeof(Item)).data());
  }

  template <class Item>
  Item* array(const std::vector<Item>& items) {
    Item* copy = array<Item>(items.size());
    device_->upload(copy, items.data(), items.size() * sizeof(Item));
    return copy;
  }

  template <class Value>
  Field<Value> field(size_t size) {
    return Field<Value>(array<float>(floats_in_field<Value>(size)));
  }

  template <class Value>
  Field<Value> field(const std::vector<Value>& values) {
    const Field<Value> copy = field<Value>(values.size());
    upload(*device_, copy, values);
    return copy;
  }

  /// Gives each of these fields `size` items.
  template <class... Values>
  void allocate(size_t size, Field<Values>&... fields) {
    ((fields = field<Values>(size)), ...);
  }

 private:
  Device* device_;
  std::vector<Buffer<std::byte>> buffers_;
};

}  // namespace sinew
