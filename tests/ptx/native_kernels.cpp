// Goes through the lists of kernels once more, to find each one's counterpart on the CPU.
#include <typeinfo>

#include "elastic/solid/solid_kernels.h"
#include "exec/storage.h"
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
void run(int teams, const Kernel& kernel) {
  sinew::for_each_team(processor(), teams, kernel);
}

/// A GPU keeps no copies for runs, so the SIMD lanes that stand in for it get theirs here.
template <std::derived_from<sinew::SolidFields> Kernel>
void run(int teams, sinew::detail::Each<Kernel> each) {
  Kernel& kernel = each.kernel;
  sinew::Storage storage(processor());
  const auto copy = [&](sinew::WithRunCopy& vectors) {
    vectors.copy = storage.planes<sinew::Vec3f>(kernel.bonds.runs_end);
    sinew::for_each(processor(), kernel.bonds.runs_end, sinew::CopyForRuns{vectors, kernel.particles});
  };
  if constexpr (std::same_as<Kernel, sinew::SolidStress>) {
    copy(kernel.move);
  } else if constexpr (!std::same_as<Kernel, sinew::SolidForce>) {
    copy(kernel.position);
    copy(kernel.position_low);
  }
  sinew::for_each_team(processor(), teams, each);
}

template <class Kernel>
struct Listing {
  Listing() {
    listed()[typeid(Kernel).name()] = [](const std::byte* kernel, int teams) {
      run(teams, *reinterpret_cast<const Kernel*>(kernel));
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
