#include "io/export/usd_material.h"

#include "io/export/usd_values.h"
#include "math/color.h"

namespace sinew {

std::string define_material(UsdLayer& layer, const NamedMaterial& material) {
  const std::string path = "/scene/materials/" + material.name;
  const auto define_shader = [&](const char* name, const char* id, const std::string& statements) {
    layer.define(path + "/" + name, "Shader",
                 fmt::format("uniform token info:id = \"{}\"\n{}", id, statements));
  };
  layer.define(path, "Material",
               fmt::format("token outputs:surface.connect = <{}/surface.outputs:surface>\n", path));

  const Vec3f light = as<float>(to_linear(material.color));
  std::string color = fmt::format("color3f inputs:diffuseColor = {}\n", usd_value(light));
  if (material.texture) {
    define_shader("uv", "UsdPrimvarReader_float2", "string inputs:varname = \"st\"\nfloat2 outputs:result\n");
    define_shader(
        "picture", "UsdUVTexture",
        fmt::format("asset inputs:file = @./{}@\nfloat2 inputs:st.connect = <{}/uv.outputs:result>\n"
                    "float4 inputs:scale = ({}, {}, {}, 1)\ntoken inputs:sourceColorSpace = \"sRGB\"\n"
                    "token inputs:wrapS = \"repeat\"\ntoken inputs:wrapT = \"repeat\"\nfloat3 outputs:rgb\n",
                    material.texture_path, path, light.x, light.y, light.z));
    color += fmt::format("color3f inputs:diffuseColor.connect = <{}/picture.outputs:rgb>\n", path);
  } else if (material.has_vertex_colors) {
    define_shader("colors", "UsdPrimvarReader_float3",
                  "string inputs:varname = \"displayColor\"\nfloat3 outputs:result\n");
    color += fmt::format("color3f inputs:diffuseColor.connect = <{}/colors.outputs:result>\n", path);
  }
  define_shader(
      "surface", "UsdPreviewSurface",
      fmt::format(
          "{}float inputs:roughness = {:.3f}\nfloat inputs:metallic = {:.3f}\ntoken outputs:surface\n", color,
          material.roughness, material.metallic));
  return fmt::format("rel material:binding = <{}>\n", path);
}

}  // namespace sinew
