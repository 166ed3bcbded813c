#pragma once

#include "render/color_scale.h"

namespace sinew {

enum class Style { surface, particles, bonds };
inline constexpr std::array kStyleNames{"surface", "particles", "bonds"};

enum class Quality {
  low,     ///< Hard shadows, and jagged edges.
  medium,  ///< Anti-aliased, with soft shadows and ambient occlusion at half the resolution.
  high,    ///< Soft shadows and ambient occlusion at full resolution, and smoother cloth.
};
inline constexpr std::array kQualityNames{"low", "medium", "high"};

/// What a picture shows of a scene.
struct PictureSettings {
  Style style = Style::surface;
  Quantity color = Quantity::none;
  bool shows_wireframe = false;
  bool shows_pins = false;

  bool operator==(const PictureSettings&) const = default;

  /// What it needs of a snapshot.
  SnapshotContents contents() const {
    const bool shows_inside = style != Style::surface;
    return {.positions = shows_inside || shows_pins || color != Quantity::none,
            .velocities = color == Quantity::speed,
            .dilatations = color == Quantity::dilatation || (shows_inside && color == Quantity::none),
            .stresses = color == Quantity::stress,
            .plastic_strains = color == Quantity::plastic_strain,
            .damages = color == Quantity::damage || style == Style::bonds,
            .surface = true};
  }
};

}  // namespace sinew
