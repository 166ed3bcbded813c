#include "io/mesh/obj_proofreader.h"

#include <map>

#include "base/text.h"
#include "io/mesh/surface_reading.h"

namespace sinew {
namespace {

constexpr std::string_view kDigits = "0123456789";

std::string_view without_sign(std::string_view word) {
  return word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
}

/// Whether a word is a whole number of at most so many digits, after any leading zeros.
bool is_integer(std::string_view word, size_t most_digits) {
  word = without_sign(word);
  const size_t zeros = std::min(word.find_first_not_of('0'), word.size());
  return !word.empty() && word.find_first_not_of(kDigits) == std::string_view::npos &&
         word.size() - zeros <= most_digits;
}

/// Nine digits cannot overflow an int.
bool is_index(std::string_view word) { return is_integer(word, 9); }

bool is_decimal(std::string_view word) {
  const size_t exponent = word.find_first_of("eE");
  if (exponent != std::string_view::npos && !is_integer(word.substr(exponent + 1), 3)) return false;
  const std::string_view mantissa = without_sign(word.substr(0, exponent));
  const size_t other = mantissa.find_first_not_of(kDigits);
  if (other == std::string_view::npos) return !mantissa.empty();
  return mantissa[other] == '.' && mantissa.size() > 1 && mantissa.find_last_not_of(kDigits) == other;
}

class Proofreader {
 public:
  explicit Proofreader(const std::string& source) : source_(source) {}

  ProofreadObj run(std::string_view text) {
    std::string statement;
    for (size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
      end = std::min(text.find('\n', begin), text.size());
      ++line_;
      std::string_view line = text.substr(begin, end - begin);
      line = line.substr(0, line.find('#'));
      statement += line.substr(0, line.find_last_not_of(" \t") + 1);
      if (statement.ends_with('\\') && end + 1 < text.size()) {
        statement.back() = ' ';
        continue;
      }
      check(split(statement, " \t\f\v\x1A"));
      statement.clear();
    }
    if (clean_.colors.size() < clean_.vertex_lines.size()) clean_.colors.clear();
    return std::move(clean_);
  }

 private:
  using Words = std::vector<std::string_view>;

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("{}: line {}: {}", source_, line_, cause);
  }

  void check(const Words& words) {
    if (words.empty()) return;
    const std::string keyword = lower_case(words[0]);
    if (keyword == "v") return check_vertex(words);
    if (keyword == "vt") return check_uv(words);
    if (keyword == "f") return check_face(words);
    if (keyword == "l") return note_polyline(words);
    if (keyword == "mtllib") return clean_.libraries.push_back(text_from(words, 1));
    if (keyword == "usemtl") return note_material(text_from(words, 1));
    // Passing over a mangled vertex would shift the meaning of every index after it.
    if (keyword.find_first_not_of("abcdefghijklmnopqrstuvwxyz_2") != std::string::npos)
      fail(fmt::format("\"{}\" is not an OBJ statement", excerpt(words[0])));
  }

  void check_vertex(const Words& words) {
    if (words.size() < 4) fail("a vertex needs three coordinates, with spaces between them");
    clean_.text += "\nv";
    for (size_t k = 1; k < 4; ++k) {
      if (!is_decimal(words[k]))
        fail(fmt::format("\"{}\" is not a coordinate; expected a number such as -1.25", excerpt(words[k])));
      (clean_.text += ' ') += words[k];
    }
    clean_.vertex_lines.push_back(line_);
    Vec3f color{};
    if (words.size() >= 7 && parse_number(words[4], color.x) && parse_number(words[5], color.y) &&
        parse_number(words[6], color.z))
      clean_.colors.push_back(color);
  }

  /// The shape does not depend on texture coordinates, so a bad one counts as zero.
  void check_uv(const Words& words) {
    clean_.text += "\nvt";
    for (size_t k = 1; k < 3; ++k)
      (clean_.text += ' ') += k < words.size() && is_decimal(words[k]) ? words[k] : "0";
  }

  void check_face(const Words& words) {
    if (words.size() < 4 || words.size() > kMostCorners + 1)
      fail(fmt::format("a face needs from 3 to {} corners", kMostCorners));
    clean_.text += "\nf";
    for (size_t k = 1; k < words.size(); ++k) {
      const std::string_view vertex = words[k].substr(0, words[k].find('/'));
      if (!is_index(vertex))
        fail(fmt::format("\"{}\" names no vertex; they count from 1, or back from -1", excerpt(words[k])));
      (clean_.text += ' ') += vertex;

      const std::string_view rest = words[k].substr(std::min(vertex.size() + 1, words[k].size()));
      if (const std::string_view uv = rest.substr(0, rest.find('/')); is_index(uv))
        (clean_.text += '/') += uv;
    }
    clean_.face_lines.push_back(line_);
    clean_.face_materials.push_back(material_);
  }

  void note_material(const std::string& name) {
    const auto [entry, is_new] = materials_.try_emplace(name, clean_.materials.size());
    if (is_new) clean_.materials.push_back(name);
    material_ = entry->second;
  }

  void note_polyline(const Words& words) {
    std::vector<int> vertices(words.size() - 1);
    for (size_t k = 1; k < words.size(); ++k) {
      if (!parse_number(words[k].substr(0, words[k].find('/')), vertices[k - 1])) vertices[k - 1] = 0;
    }
    clean_.polylines.push_back({std::move(vertices), static_cast<int>(clean_.vertex_lines.size())});
  }

  const std::string& source_;
  ProofreadObj clean_;
  int line_ = 0;
  std::map<std::string, int> materials_;
  int material_ = -1;
};

}  // namespace

ProofreadObj proofread_obj(std::string_view text, const std::string& source) {
  return Proofreader(source).run(text);
}

}  // namespace sinew
