#include "io/export/video.h"

#include "base/bytes.h"
#include "base/text.h"
#include "io/files.h"
#include "sinew/errors.h"

namespace sinew {

void require_ffmpeg() {
  const TemporaryFolder folder;
  if (const auto failure = run_program({"ffmpeg", "-version"}, folder / "log", 30))
    throw InputError(
        "video needs ffmpeg, which {}; get it with \"apt install ffmpeg\", or export png instead", *failure);
}

void VideoWriter::add(const Image& image) {
  if (!ffmpeg_) {
    // After "file:", no name can pass for an option or a protocol. Players need an even size.
    ffmpeg_.emplace(std::vector<std::string>{"ffmpeg",
                                             "-y",
                                             "-loglevel",
                                             "error",
                                             "-f",
                                             "rawvideo",
                                             "-pixel_format",
                                             "rgb24",
                                             "-video_size",
                                             fmt::format("{}x{}", image.width, image.height),
                                             "-framerate",
                                             fmt::format("{}", fps_),
                                             "-i",
                                             "pipe:0",
                                             "-vf",
                                             "pad=ceil(iw/2)*2:ceil(ih/2)*2",
                                             "-c:v",
                                             "libx264",
                                             "-preset",
                                             "veryfast",
                                             "-crf",
                                             "18",
                                             "-pix_fmt",
                                             "yuv420p",
                                             "-movflags",
                                             "+faststart",
                                             "-f",
                                             "mp4",
                                             "file:" + std::filesystem::absolute(draft_of(path_)).string()},
                    folder_ / "log", true);
  }
  if (ffmpeg_->feed(bytes_in(image.rgb))) return;
  finish();
  throw std::runtime_error(fmt::format("cannot write {}: ffmpeg stopped reading", path_.string()));
}

void VideoWriter::finish() {
  if (!ffmpeg_) return;
  const auto failure = ffmpeg_->finish(600);
  ffmpeg_.reset();
  if (!failure) return std::filesystem::rename(draft_of(path_), path_);
  std::filesystem::remove(draft_of(path_));
  throw std::runtime_error(fmt::format("cannot write {}: ffmpeg {}: {}", path_.string(), *failure,
                                       excerpt(read_bytes(folder_ / "log"), 300)));
}

}  // namespace sinew
