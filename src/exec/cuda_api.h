// The calls that Sinew makes to the CUDA runtime. Each throws std::runtime_error if it fails.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace sinew::cuda_api {

inline constexpr bool kBuilt = SINEW_WITH_CUDA;

std::optional<std::string> obstacle();
void* allocate(size_t bytes);
void release(void* memory) noexcept;
void upload(void* to, const void* from, size_t bytes);
void download(void* to, const void* from, size_t bytes);
void wait();
void check_launch(const char* kernel);

}  // namespace sinew::cuda_api
