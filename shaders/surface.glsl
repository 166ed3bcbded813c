uniform vec3 color;
uniform float gloss;
uniform bool is_tinted;
VARYING vec3 tint;
VARYING vec3 position;
centroid VARYING vec3 normal;

#ifdef VERTEX
layout(location = 0) in vec3 vertex;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec3 vertex_tint;

void main() {
  position = vertex;
  tint = is_tinted ? vertex_tint : color;
  normal = vertex_normal * inversesqrt(dot(vertex_normal, vertex_normal) + 1e-36);
  gl_Position = lens * vec4(vertex, 1.0);
}

#else
void main() {
  pixel = vec4(1.0);
  if (!depth_only) pixel.rgb = shade(tint, position, normalize(gl_FrontFacing ? normal : -normal), gloss);
}
#endif
