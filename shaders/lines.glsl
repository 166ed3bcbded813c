// Bonds, the wireframe and the hairlines of cracks, which take no light.
uniform vec3 color;
uniform float tint_part;
// Lines move this fraction of the way to the eye, so that the surface does not hide them.
uniform float lift;
VARYING vec3 own;

#ifdef VERTEX
layout(location = 0) in vec3 vertex;
layout(location = 2) in vec3 tint;

void main() {
  own = color * mix(vec3(1.0), tint, tint_part);
  gl_Position = lens * vec4(mix(vertex, eye, lift), 1.0);
}

#else
void main() { pixel = vec4(to_screen(own), 1.0); }
#endif
