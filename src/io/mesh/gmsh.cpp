#include "io/mesh/gmsh.h"

#include "geometry/tet_builder.h"

namespace sinew {
namespace {

class GmshParser {
 public:
  GmshParser(std::string_view bytes, const std::string& source) : reader_(bytes, source) {}

  Mesh parse(const std::string& source) {
    while (reader_.try_next_line()) {
      const std::string section(reader_.word());
      if (section == "$MeshFormat") {
        read_format();
      } else if (!section.starts_with('$') || (version_ == 0 && section != "$Comments")) {
        reader_.fail(
            fmt::format("expected a section such as $MeshFormat, and found \"{}\"", excerpt(section)));
      } else if (section == "$Nodes") {
        version_ < 4 ? read_nodes_2() : read_nodes_4();
      } else if (section == "$Elements") {
        version_ < 4 ? read_elements_2() : read_elements_4();
      }
      reader_.is_binary = false;
      reader_.skip_to("$End" + section.substr(1));
      reader_.next_record();
    }
    return builder_.finish(source);
  }

 private:
  void read_format() {
    reader_.next_record();
    version_ = reader_.number<double>();
    if (!(version_ >= 2 && version_ < 3) && version_ != 4.1)
      reader_.fail(fmt::format("this is version {}; save it as 2.2 or 4.1", version_));
    is_binary_ = reader_.number<int>() != 0;
    if (!is_binary_) return;
    if (reader_.number<int>() != 8) reader_.fail("binary numbers must have 8 bytes; save it as text");
    reader_.is_binary = true;
    if (reader_.number<int>() != 1) reader_.fail("the bytes are in another machine's order; save it as text");
  }

  /// Version 2 gives counts as text even in a binary file.
  size_t read_count_2() {
    reader_.next_record();
    const size_t count = reader_.count();
    reader_.is_binary = is_binary_;
    return count;
  }

  void read_nodes_2() {
    for (size_t left = read_count_2(); left > 0; --left) {
      reader_.next_record();
      builder_.read_node(reader_, reader_.number<int>());
    }
  }

  void read_elements_2() {
    for (size_t left = read_count_2(); left > 0;) {
      reader_.next_record();
      if (!is_binary_) skip<int>(1);
      const int type = reader_.number<int>();
      const size_t count = is_binary_ ? reader_.count() : 1;
      const size_t tags = reader_.count();
      if (count > left) reader_.fail("there are more elements than the section promises");
      for (size_t k = 0; k < count; ++k, --left) {
        skip<int>(tags + (is_binary_ ? 1 : 0));
        read_element<int>(type);
      }
    }
  }

  /// `read_block` gets the dimension, a number whose meaning depends on the section, and the count.
  template <class ReadBlock>
  void read_blocks_4(ReadBlock read_block) {
    reader_.is_binary = is_binary_;
    reader_.next_record();
    const size_t blocks = reader_.count<size_t>();
    skip<size_t>(3);
    for (size_t block = 0; block < blocks; ++block) {
      reader_.next_record();
      const size_t dimension = reader_.count();
      skip<int>(1);
      const int kind = reader_.number<int>();
      read_block(dimension, kind, reader_.count<size_t>());
    }
  }

  void read_nodes_4() {
    read_blocks_4([&](size_t dimension, int is_parametric, size_t count) {
      std::vector<size_t> numbers(count);
      for (size_t& number : numbers) {
        if (reader_.is_line_spent()) reader_.next_record();
        number = reader_.number<size_t>();
      }
      for (const size_t number : numbers) {
        reader_.next_record();
        builder_.read_node(reader_, number);
        skip<double>(is_parametric != 0 ? dimension : 0);
      }
    });
  }

  void read_elements_4() {
    read_blocks_4([&](size_t /*dimension*/, int type, size_t count) {
      for (size_t k = 0; k < count; ++k) {
        reader_.next_record();
        skip<size_t>(1);
        read_element<size_t>(type);
      }
    });
  }

  /// Points, lines and faces are passed over. Other solids would leave holes, so they are refused.
  template <class Number>
  void read_element(int type) {
    static const std::unordered_map<int, size_t> nodes_of_tet{{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}};
    static const std::unordered_map<int, size_t> nodes_of_lesser{
        {15, 1}, {1, 2},   {8, 3},   {26, 4},  {27, 5}, {28, 6}, {2, 3},
        {9, 6},  {21, 10}, {23, 15}, {25, 21}, {3, 4},  {10, 9}, {16, 8}};
    if (nodes_of_lesser.contains(type)) return skip<Number>(nodes_of_lesser.at(type));
    if (!nodes_of_tet.contains(type))
      reader_.fail(fmt::format("elements of type {} are not tetrahedra", type));
    builder_.read_tet<Number>(reader_);
    skip<Number>(nodes_of_tet.at(type) - 4);
  }

  template <class Number>
  void skip(size_t count) {
    for (size_t k = 0; k < count; ++k) reader_.number<Number>();
  }

  RecordReader reader_;
  TetBuilder builder_;
  double version_ = 0;
  bool is_binary_ = false;
};

}  // namespace

bool is_binary_gmsh(std::string_view bytes) {
  const std::vector<std::string_view> words = split(bytes.substr(0, 40), " \r\n");
  return words.size() > 2 && words[0] == "$MeshFormat" && words[2] == "1";
}

Mesh parse_gmsh(std::string_view bytes, const std::string& source) {
  return GmshParser(bytes, source).parse(source);
}

}  // namespace sinew
