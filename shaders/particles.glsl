// Each particle is a square that faces the eye, shaded as a ball.
uniform float radius;
uniform float lift;  // An offset towards the eye, for a mark that has to show through the skin.
VARYING vec2 corner;
flat VARYING vec3 centre;
flat VARYING vec3 albedo;

#ifdef VERTEX
layout(location = 0) in vec3 particle;
layout(location = 1) in vec3 tint;

void main() {
  corner = quad_corner();
  centre = particle + normalize(eye - particle) * lift;
  albedo = tint;
  gl_Position = lens * vec4(centre + (right * corner.x + up * corner.y) * radius, 1.0);
}

#else
void main() {
  float squared = dot(corner, corner);
  vec3 normal = right * corner.x + up * corner.y + back * sqrt(max(1.0 - squared, 0.0));
#if defined(DEPTH_PASS)
  pixel = vec4(1.0);
#elif defined(GEOMETRY_PASS)
  pixel = vec4(normal, depth_of(centre + normal * radius));
#elif defined(MARK)
  pixel = vec4(to_screen(albedo * (squared > 0.6 ? 0.03 : 1.2)), 1.0);
#else
  pixel = vec4(shade(albedo, centre + normal * radius, normal, 0.4, 0.0), 1.0);
#endif
  if (squared > 1.0) discard;
}
#endif
