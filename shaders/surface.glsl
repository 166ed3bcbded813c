// Shades a mesh. CLOTH adds a weave pattern, and TEXTURED a colour texture.
uniform vec3 color;
uniform float tint_part;  // 1 if the vertices' tints multiply the colour.
uniform float roughness;
uniform float metallic;
VARYING vec3 albedo;
VARYING vec3 position;
centroid VARYING vec3 normal;
VARYING vec2 uv;
VARYING vec3 thread;

#ifdef VERTEX
uniform float weave_scale;
layout(location = 0) in vec3 vertex;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec3 tint;
layout(location = 3) in vec3 uv_and_hem;
layout(location = 4) in vec3 rest;
layout(location = 5) in vec3 bulge;

void main() {
  position = vertex;
#ifdef CLOTH
  // Cloth is curved only at its silhouette and its hem. Elsewhere it stays on the flat contact triangles, so
  // that no layer shows through another.
#ifdef DEPTH_PASS
  vec3 to_eye = back;
#else
  vec3 to_eye = normalize(eye - vertex);
#endif
  position += bulge * max(uv_and_hem.z, 1.0 - smoothstep(0.25, 0.6, abs(dot(vertex_normal, to_eye))));
#endif
  albedo = color * mix(vec3(1.0), tint, tint_part);
  normal = vertex_normal;
  uv = vec2(uv_and_hem.x, 1.0 - uv_and_hem.y);
  thread = rest * weave_scale;
  gl_Position = lens * vec4(position, 1.0);
}

#else
uniform sampler2D picture;
uniform sampler2D weave;

void main() {
  vec3 facing = normalize(gl_FrontFacing ? normal : -normal);
#if defined(DEPTH_PASS)
  pixel = vec4(1.0);
#elif defined(GEOMETRY_PASS)
  pixel = vec4(facing, depth_of(position));
#else
  vec3 own = albedo;
#ifdef TEXTURED
  own *= texture(picture, uv).rgb;
#endif
#ifdef CLOTH
  vec3 axis = abs(cross(dFdx(thread), dFdy(thread)));
  own *= 0.5 + texture(weave, axis.y >= max(axis.x, axis.z) ? thread.xz : axis.z >= axis.x ? thread.xy : thread.zy).r;
#endif
  pixel = vec4(shade(own, position, facing, roughness, metallic), 1.0);
#endif
}
#endif
