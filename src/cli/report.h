#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace sinew {

using Report = nlohmann::ordered_json;

inline void print_json(const Report& report) {
  fmt::print("{}\n", report.dump(2, ' ', false, Report::error_handler_t::replace));
}

}  // namespace sinew
