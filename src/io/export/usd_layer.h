#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <vector>

namespace sinew {

/// An attribute that changes with time.
struct UsdAttribute {
  std::string declaration;  ///< As in "point3f[] points".
  std::string metadata{};   ///< USD metadata, including the parentheses.
  std::string before{};     ///< The value before the first sample. If it is empty, the first sample applies.
};

/// A USD file in text. The format lists all of an attribute's time samples together, so they wait in a
/// scratch file until save(). Whatever cannot be written throws std::runtime_error.
class UsdLayer {
 public:
  explicit UsdLayer(std::filesystem::path path);

  /// Takes over the samples before a frame from the file, if an earlier part of the run has left one.
  void adopt_frames_before(int frame);

  /// Makes a prim, or replaces what it states. Its parent must have been made. Each statement ends a line.
  void define(const std::string& path, const std::string& type, const std::string& statements = "",
              const std::string& metadata = "");

  /// Frames must come in order. An attribute's first sample is its default value too.
  void sample(const std::string& path, const UsdAttribute& attribute, int frame, const std::string& value);

  /// Replaces the file with all that there is so far. It may be called again.
  void save(const std::string& metadata);

 private:
  struct Sample {
    int frame;
    std::streamoff start;  ///< In the scratch file.
    size_t size;
  };
  struct Track {
    UsdAttribute attribute;
    std::vector<Sample> samples;
  };
  struct Prim {
    std::string heading, statements;
    std::vector<std::string> children;
    std::map<std::string, Track> tracks;  ///< By declaration.
  };

  [[noreturn]] void fail() const;
  std::string read(const Sample& sample);
  void write(std::ostream& out, const Track& track);
  void write(std::ostream& out, const Prim& prim);

  std::filesystem::path path_;
  std::fstream scratch_;
  std::map<std::string, Prim> prims_;  ///< By path. The root's path is empty.
  int first_frame_ = -1;
  int last_frame_ = -1;
  int saved_frame_ = -1;
};

}  // namespace sinew
