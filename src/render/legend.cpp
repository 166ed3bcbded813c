#include "render/legend.h"

#include <fmt/core.h>
#include <imgui.h>

namespace sinew {
namespace {

void blend(Image& image, int x, int y, const Vec3f& color, float part) {
  if (x < 0 || y < 0 || x >= image.width || y >= image.height) return;
  for (int k = 0; k < 3; ++k) {
    uint8_t& own = image.rgb[3 * (static_cast<size_t>(y) * image.width + x) + k];
    own = static_cast<uint8_t>(std::lround(std::lerp(static_cast<float>(own), 255 * color[k], part)));
  }
}

class Typesetter {
 public:
  explicit Typesetter(int height) : font_(add_font(atlas_, static_cast<float>(height))) {
    atlas_.GetTexDataAsAlpha8(&coverage_, &width_, &height_);
  }

  /// Draws text between `left` and `right`. An `alignment` of 0 aligns it left, and 1 aligns it right.
  void write(Image& image, const std::string& text, int left, int right, float alignment, int top) const {
    float room = static_cast<float>(right - left);
    for (const char letter : text) room -= font_->FindGlyph(letter)->AdvanceX;
    float pen = static_cast<float>(left) + alignment * room;
    for (const char letter : text) {
      const ImFontGlyph& glyph = *font_->FindGlyph(letter);
      const auto whole = [](float value) { return static_cast<int>(std::lround(value)); };
      const int u = whole(glyph.U0 * static_cast<float>(width_)),
                v = whole(glyph.V0 * static_cast<float>(height_));
      for (int y = 0; y < whole(glyph.Y1 - glyph.Y0); ++y) {
        for (int x = 0; x < whole(glyph.X1 - glyph.X0); ++x)
          blend(image, whole(pen + glyph.X0) + x, top + whole(glyph.Y0) + y, Vec3f::all(1),
                static_cast<float>(coverage_[(v + y) * width_ + u + x]) / 255);
      }
      pen += glyph.AdvanceX;
    }
  }

 private:
  ImFontAtlas atlas_;
  ImFont* font_;
  unsigned char* coverage_ = nullptr;
  int width_ = 0, height_ = 0;
};

}  // namespace

ImFont* add_font(ImFontAtlas& atlas, float pixels) {
  constexpr const char* kFont = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
  // Latin, Greek and Cyrillic, for the names of files; punctuation; and the minus sign.
  static constexpr ImWchar kLetters[] = {0x20, 0x17F, 0x370, 0x4FF, 0x2010, 0x203A, 0x2212, 0x2212, 0};
  ImFontConfig config;
  config.SizePixels = pixels;
  config.OversampleH = 1;
  config.PixelSnapH = true;
  std::error_code error;
  return std::filesystem::exists(kFont, error) ? atlas.AddFontFromFileTTF(kFont, pixels, &config, kLetters)
                                               : atlas.AddFontDefault(&config);
}

Image draw_legend(const ColorScale& scale, int letter_height) {
  constexpr const char* kTitles[] = {
      "", "Von Mises stress (Pa)", "Mean stretch", "Speed (m/s)", "Part of bonds lost", "Plastic strain"};
  const int margin = letter_height / 2;
  Image card{14 * letter_height, 4 * letter_height};
  card.rgb.assign(size_t{3} * card.width * card.height, 32);
  const int right = card.width - margin;
  for (int x = margin; x < right; ++x) {
    const Vec3f color = scale.color(std::lerp(
        scale.low, scale.high, static_cast<float>(x - margin) / static_cast<float>(right - margin - 1)));
    for (int y = 16 * letter_height / 10; y < 24 * letter_height / 10; ++y) blend(card, x, y, color, 1);
  }
  const Typesetter typesetter(letter_height);
  typesetter.write(card, kTitles[static_cast<int>(scale.quantity)], margin, right, 0, letter_height / 3);
  for (const float part : {0.0F, 0.5F, 1.0F})
    typesetter.write(card, fmt::format("{:.4g}", std::lerp(scale.low, scale.high, part)), margin, right, part,
                     26 * letter_height / 10);
  return card;
}

Image with_legend(Image picture, const ColorScale& scale) {
  if (scale.quantity == Quantity::none) return picture;
  const int letter_height = clamp(picture.height / 45, 11, 60);
  const Image card = draw_legend(scale, letter_height);
  const int left = picture.width - card.width - letter_height,
            top = picture.height - card.height - letter_height;
  if (left < card.width / 2 || top < 2 * card.height) return picture;
  for (long y = 0; y < card.height; ++y)
    std::copy_n(&card.rgb[3 * y * card.width], 3 * card.width,
                &picture.rgb[3 * ((top + y) * picture.width + left)]);
  return picture;
}

}  // namespace sinew
