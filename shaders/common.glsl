// Goes before each of the other shaders. The program defines one of DEPTH_PASS, GEOMETRY_PASS and COLOR_PASS,
// and WINDOW: the side of the square of pixels that share one set of samples of light, or 0 for none.
uniform mat4 lens;
uniform vec3 eye;
uniform vec3 right;
uniform vec3 up;
uniform vec3 back;

#ifdef VERTEX
#define VARYING out

// Of a strip of four vertices, from -1 to 1.
vec2 quad_corner() { return vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0; }

#else
#define VARYING in
out vec4 pixel;

uniform mat4 sun_lens;
uniform vec3 to_sun;
uniform float shadow_width;  // Of the shadow map, in metres. It is as deep.
uniform sampler2D shadow_map;

float depth_of(vec3 position) { return dot(eye - position, back); }

// A point lifted off its surface, towards the sun's side, as a place in the shadow map.
vec3 in_shadow_map(vec3 position, vec3 normal) {
  float texel = shadow_width / float(textureSize(shadow_map, 0).x);
  vec3 lift = normal * (dot(normal, to_sun) < 0.0 ? -2.5 : 2.5) + to_sun;
  return (sun_lens * vec4(position + lift * texel, 1.0)).xyz * 0.5 + 0.5;
}

// How far above a place in the shadow map the sun meets something. Where it meets nothing, the map has 1.
float blocker_height(vec3 at) {
  ivec2 size = textureSize(shadow_map, 0);
  float depth = texelFetch(shadow_map, clamp(ivec2(at.xy * vec2(size)), ivec2(0), size - 1), 0).r;
  return depth < 1.0 ? at.z - depth : 0.0;
}
#endif
