#include "io/export/video.h"

#include "base/bytes.h"
#include "base/text.h"
#include "io/files.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

/// After "file:", no name can pass for an option or a protocol.
std::string file_url(const std::filesystem::path& path) {
  return "file:" + std::filesystem::absolute(path).string();
}

std::vector<std::string> ffmpeg_command(std::vector<std::string> input, std::string_view options,
                                        const std::filesystem::path& output) {
  input.insert(input.begin(), {"ffmpeg", "-y", "-loglevel", "error"});
  for (const std::string_view word : split(options, " ")) input.emplace_back(word);
  input.insert(input.end(), {"-f", "mp4", file_url(output)});
  return input;
}

}  // namespace

void require_ffmpeg() {
  const TemporaryFolder folder;
  if (const auto failure = run_program({"ffmpeg", "-version"}, folder / "log", 30))
    throw InputError(
        "video needs ffmpeg, which {}; get it with \"apt install ffmpeg\", or export png instead", *failure);
}

void VideoWriter::start(const Image& image) {
  // Players need an even size, and take untagged video for BT.709 whatever it is. Each fragment of the file
  // can be played as soon as it is written.
  const std::string options = fmt::format(
      "-f rawvideo -pixel_format rgb24 -video_size {}x{} -framerate {} -i pipe:0 "
      "-vf "
      "pad=ceil(iw/2)*2:ceil(ih/"
      "2)*2,scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,format=yuv420p,"
      "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv "
      "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv "
      "-c:v libx264 -preset veryfast -tune zerolatency -crf 18 -g 60 "
      "-movflags +empty_moov+default_base_moof -frag_duration 250000 -flush_packets 1",
      image.width, image.height, fps_);
  ffmpeg_.emplace(ffmpeg_command({}, options, path_), folder_ / "log", true);
}

void VideoWriter::add(const Image& image) {
  if (!ffmpeg_) start(image);
  if (ffmpeg_->feed(bytes_in(image.rgb))) return;
  finish();
  throw std::runtime_error(fmt::format("cannot write {}: ffmpeg stopped reading", path_.string()));
}

void VideoWriter::finish() {
  constexpr double kMostSeconds = 600;
  if (!ffmpeg_) return;
  std::optional<std::string> failure = ffmpeg_->finish(kMostSeconds);
  ffmpeg_.reset();
  // Video editors handle one index at the start better than fragments, so the finished file is remuxed.
  if (!failure)
    failure =
        run_program(ffmpeg_command({"-i", file_url(path_)}, "-c copy -movflags +faststart", draft_of(path_)),
                    folder_ / "log", kMostSeconds);
  if (!failure) return std::filesystem::rename(draft_of(path_), path_);
  std::filesystem::remove(draft_of(path_));
  throw std::runtime_error(fmt::format("cannot write {}: ffmpeg {}: {}", path_.string(), *failure,
                                       excerpt(read_bytes(folder_ / "log"), 300)));
}

}  // namespace sinew
