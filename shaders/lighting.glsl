// Goes before each of the other shaders.
uniform mat4 lens;
uniform vec3 eye;
uniform vec3 right;
uniform vec3 up;
uniform bool depth_only;

#ifdef VERTEX
#define VARYING out

// Of a strip of four vertices, from -1 to 1.
vec2 quad_corner() { return vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0; }

#else
#define VARYING in
out vec4 pixel;

uniform mat4 sun_lens;
uniform vec3 to_sun;
uniform float shadow_texel;
uniform sampler2DShadow shadow_map;

float sunlight(vec3 position, vec3 normal) {
  vec3 at = (sun_lens * vec4(position + normal * (3.0 * shadow_texel), 1.0)).xyz * 0.5 + 0.5;
  if (min(at.x, at.y) < 0.0 || max(at.x, at.y) > 1.0) return 1.0;
  float light = 0.0;
  for (int k = 0; k < 9; ++k) {
    vec2 offset = vec2(k % 3 - 1, k / 3 - 1) * 1.5 / vec2(textureSize(shadow_map, 0));
    light += textureLod(shadow_map, vec3(at.xy + offset, min(at.z, 0.9999)), 0.0);
  }
  return light / 9.0;
}

// sRGB in and out. A warm sun, a cool sky, and a weak lamp beside the eye.
vec3 shade(vec3 color, vec3 position, vec3 normal, float gloss) {
  vec3 to_eye = normalize(eye - position);
  float sun = max(dot(normal, to_sun), 0.0) * sunlight(position, normal);
  vec3 sky = mix(vec3(0.13, 0.12, 0.11), vec3(0.36, 0.40, 0.47), normal.y * 0.5 + 0.5);
  float lamp = 0.22 * max(dot(normal, normalize(to_eye + 0.8 * right)), 0.0);
  vec3 light = pow(color, vec3(2.2)) * (vec3(0.86, 0.80, 0.70) * sun + sky + lamp);
  float highlight = pow(max(dot(normal, normalize(to_eye + to_sun)), 0.0), 60.0);
  float rim = pow(1.0 - clamp(dot(normal, to_eye), 0.0, 1.0), 4.0);
  light += gloss * (0.45 * highlight * sun + 0.5 * rim * sky);
  return pow(light / pow(1.0 + pow(light, vec3(4.0)), vec3(0.25)), vec3(1.0 / 2.2));
}
#endif
