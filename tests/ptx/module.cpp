#include "module.h"

#include <cxxabi.h>

#include <fstream>
#include <memory>
#include <regex>

namespace ptx {
namespace {

std::ifstream open(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot open " + path);
  return file;
}

int count_lines(std::string_view text) { return static_cast<int>(std::ranges::count(text, '\n')); }

}  // namespace

std::string plain_name(const std::string& mangled) {
  static const std::regex scopes_and_arguments(R"(\w+::|\(.*|^void | )");
  static const std::regex wrappers(R"(^(run_teams|Each|Reduce)<(.*)>$)");
  const std::unique_ptr<char, void (*)(void*)> whole(
      abi::__cxa_demangle(mangled.c_str(), nullptr, nullptr, nullptr), std::free);
  std::string name = std::regex_replace(whole ? whole.get() : mangled.c_str(), scopes_and_arguments, "");
  while (std::regex_match(name, wrappers)) name = std::regex_replace(name, wrappers, "$2");
  return name;
}

Module::Module(const Words& paths) {
  for (const std::string& path : paths) {
    read_source(path);
    read_log(path + ".log");
  }
}

void Module::read_source(const std::string& path) {
  constexpr std::string_view kEntry = ".entry ";
  std::ifstream file = open(path);
  Entry* entry = nullptr;
  int number = 0;
  for (std::string line; std::getline(file, line);) {
    ++number;
    line.erase(std::min(line.find("//"), line.size()));
    if (entry) {
      entry->text += line + '\n';
      if (line == "}") entry = nullptr;
    } else if (const size_t at = line.find(kEntry); at != std::string::npos) {
      const size_t name = at + kEntry.size();
      entry = &entries_[line.substr(name, line.find('(') - name)];
      *entry = {line.substr(line.find('(')) + '\n', number};
    } else if (line.starts_with(".shared")) {
      const Words words = split(line, " \t;");
      shared_variables_[split(words.back(), "[")[0]] = words;
    }
  }
}

void Module::read_log(const std::string& path) {
  constexpr std::string_view kUsed = "Used ";
  std::ifstream log = open(path);
  Entry* entry = nullptr;
  for (std::string line; std::getline(log, line);) {
    if (line.find("Compiling entry function") != std::string::npos) entry = &entries_.at(split(line, "'")[1]);
    if (const size_t at = line.find(kUsed); entry && at != std::string::npos)
      entry->machine_registers = std::stoi(line.substr(at + kUsed.size()));
  }
}

Kernel Module::decode(const Entry& entry) const {
  Decoder decoder(shared_variables_);
  const std::string_view text = entry.text;
  for (const std::string& parameter : split(text.substr(1, text.find(')') - 1), ",")) {
    if (const Words words = split(parameter, " \t\n"); !words.empty()) decoder.add_parameter(words);
  }
  const size_t body = text.find('{');
  int line = entry.first_line + count_lines(text.substr(0, body));
  for (const std::string& statement : split(text.substr(body), ";"))
    decoder.add(statement, line += count_lines(statement));
  return decoder.finish();
}

const Kernel& Module::kernel(const std::string& mangled_name) {
  Entry& entry = entries_.at(mangled_name);
  if (!entry.decoded) {
    entry.decoded = decode(entry);
    entry.decoded->name = plain_name(mangled_name);
    entry.decoded->machine_registers = entry.machine_registers;
  }
  return *entry.decoded;
}

Words Module::plain_names() const {
  Words names;
  for (const auto& [mangled, entry] : entries_) names.push_back(plain_name(mangled));
  return names;
}

}  // namespace ptx
