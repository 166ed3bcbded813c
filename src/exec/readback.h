// Reading a device's results with few waits: ask for all that will be needed, and only then look at any.
#pragma once

#include "exec/storage.h"

namespace sinew {

/// A view of device memory for the host. A GPU's is copied to pinned memory, and the CPU's is read in place.
class Readback {
 public:
  explicit Readback(Device& device) : device_(device) {}
  Readback(const Readback&) = delete;
  Readback& operator=(const Readback&) = delete;
  ~Readback();

  /// No kernel may change these bytes until the host has read them.
  void request(const void* from, size_t bytes);

  /// Waits, unless something else has waited since the request.
  const void* get();

 private:
  Device& device_;
  const void* bytes_ = nullptr;
  void* pinned_ = nullptr;
  size_t capacity_ = 0;
  long requested_at_ = -1;  ///< The stream's count of waits at the last request.
};

/// A Readback of a Field or of Records.
template <class View>
class Mirror {
 public:
  explicit Mirror(Device& device) : readback_(device) {}

  void request(View view, int count) {
    readback_.request(view.data(), floats_in<View>(count) * sizeof(float));
  }

  /// Returns the requested view, which must not be written to.
  View get() { return View(static_cast<float*>(const_cast<void*>(readback_.get()))); }

 private:
  Readback readback_;
};

/// One small result, which kernels write and the host reads. It is zero at first.
template <class Item>
class Readout {
 public:
  explicit Readout(Device& device) : device_(device), value_(device, 1), readback_(device) {}

  /// Returns the value's address on the device, for kernels.
  Item* data() const { return value_.data(); }
  void write(const Item& item) { value_.write(0, item); }

  /// Asks for the value that the launches so far will leave.
  void request() {
    if (!device_.is_remote()) return void(copy_ = *value_.data());
    readback_.request(value_.data(), sizeof(Item));
  }

  /// The value last asked for.
  Item get() {
    const void* remote = readback_.get();
    return remote ? *static_cast<const Item*>(remote) : copy_;
  }

  Item read() {
    request();
    return get();
  }

 private:
  Device& device_;
  Buffer<Item> value_;
  Readback readback_;
  Item copy_{};
};

}  // namespace sinew
