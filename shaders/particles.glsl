// Each particle is a square that faces the eye, shaded as a ball.
uniform float radius;
VARYING vec2 corner;
flat VARYING vec3 centre;
flat VARYING vec3 color;

#ifdef VERTEX
layout(location = 0) in vec3 particle;
layout(location = 1) in vec3 tint;

void main() {
  corner = quad_corner();
  centre = particle;
  color = tint;
  gl_Position = lens * vec4(centre + (right * corner.x + up * corner.y) * radius, 1.0);
}

#else
void main() {
  float squared = dot(corner, corner);
  if (squared > 1.0) discard;
  vec3 normal = right * corner.x + up * corner.y + cross(right, up) * sqrt(1.0 - squared);
  pixel = vec4(1.0);
  if (!depth_only) pixel.rgb = shade(color, centre + normal * radius, normal, 1.0);
}
#endif
