// This file goes before each of the other shaders. The program defines one of DEPTH_PASS, GEOMETRY_PASS and
// COLOR_PASS. It also defines WINDOW, the side of the square of pixels that share one interleaved set of
// occlusion and shadow samples, or 0 for hard shadows and no occlusion.
uniform mat4 lens;
uniform vec3 eye;
uniform vec3 right;
uniform vec3 up;
uniform vec3 back;

#ifdef VERTEX
#define VARYING out

// This vertex's corner of a quad, from -1 to 1. The quad is a triangle strip of four vertices.
vec2 quad_corner() { return vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0; }

#else
#define VARYING in
out vec4 pixel;

uniform mat4 sun_lens;
uniform vec3 to_sun;
uniform float shadow_width;  // The width of the shadow map's volume, and also its depth, in metres.
uniform sampler2D shadow_map;

float depth_of(vec3 position) { return dot(eye - position, back); }

// A point's coordinates in the shadow map, after a normal offset towards the sun against shadow acne.
vec3 in_shadow_map(vec3 position, vec3 normal) {
  float texel = shadow_width / float(textureSize(shadow_map, 0).x);
  vec3 lift = normal * (dot(normal, to_sun) < 0.0 ? -2.5 : 2.5) + to_sun;
  return (sun_lens * vec4(position + lift * texel, 1.0)).xyz * 0.5 + 0.5;
}

// The depth from a point in the shadow map to its blocker, which is positive in shadow. Texels with no
// blocker hold 1, and give 0.
float blocker_height(vec3 at) {
  ivec2 size = textureSize(shadow_map, 0);
  float depth = texelFetch(shadow_map, clamp(ivec2(at.xy * vec2(size)), ivec2(0), size - 1), 0).r;
  return depth < 1.0 ? at.z - depth : 0.0;
}
#endif
