// The calls that Sinew makes to the CUDA runtime. Each throws std::runtime_error if it fails. A build with no
// CUDA has no_cuda.cpp behind them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace sinew::cuda_api {

bool is_built();

std::optional<std::string> obstacle();

/// The device and the versions, for a report.
std::string describe();

void* allocate(size_t bytes);
void release(void* memory) noexcept;
void upload(void* to, const void* from, size_t bytes);
void download(void* to, const void* from, size_t bytes);
void wait();
void check_launch(const char* kernel);

}  // namespace sinew::cuda_api
