// Goes through the lists of kernels once more, to find each one's counterpart on the CPU.
#include <typeinfo>

#include "exec/launch.h"
#include "stand_in.h"

namespace ptx {
namespace {

std::map<std::string, NativeKernel>& listed() {
  static std::map<std::string, NativeKernel> kernels;
  return kernels;
}

sinew::Device& processor() {
  static sinew::Device device(sinew::choose_target(sinew::Backend::cpu), 1);
  return device;
}

template <class Kernel>
struct Listing {
  Listing() {
    listed()[typeid(Kernel).name()] = [](const std::byte* kernel, int teams) {
      sinew::for_each_team(processor(), teams, *reinterpret_cast<const Kernel*>(kernel));
    };
  }
};

}  // namespace

std::map<std::string, NativeKernel> native_kernels() {
  std::map<std::string, NativeKernel> kernels;
  for (const auto& [mangled, kernel] : listed()) kernels[plain_name(mangled)] = kernel;
  return kernels;
}

}  // namespace ptx

#define SINEW_JOINED(a, b) a##b
#define SINEW_LISTING(number) SINEW_JOINED(listing_, number)
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a type.
#define SINEW_FOR_EACH_TEAM(Kernel) const ptx::Listing<Kernel> SINEW_LISTING(__COUNTER__)
#include SINEW_KERNEL_LISTS
