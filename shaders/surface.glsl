uniform vec3 color;
uniform float gloss;
VARYING vec3 position;
centroid VARYING vec3 normal;

#ifdef VERTEX
layout(location = 0) in vec3 vertex;
layout(location = 1) in vec3 vertex_normal;

void main() {
  position = vertex;
  normal = vertex_normal * inversesqrt(dot(vertex_normal, vertex_normal) + 1e-36);
  gl_Position = lens * vec4(vertex, 1.0);
}

#else
void main() {
  pixel = vec4(1.0);
  if (!depth_only) pixel.rgb = shade(color, position, normalize(gl_FrontFacing ? normal : -normal), gloss);
}
#endif
