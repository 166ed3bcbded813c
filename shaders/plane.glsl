// A ruled floor or wall that fades into the backdrop.
uniform vec3 origin;
uniform vec3 centre;
uniform vec3 normal;
uniform vec3 tangent;
uniform float reach;
uniform float tile;
uniform vec3 color;
uniform vec3 backdrop;
VARYING vec3 position;

#ifdef VERTEX
void main() {
  vec2 corner = quad_corner() * reach;
  position = centre + tangent * corner.x + cross(normal, tangent) * corner.y;
  // The plane is drawn slightly behind its true place, so that it does not z-fight with what lies on it.
  gl_Position = lens * vec4(position - normal * (2e-5 * reach), 1.0);
}

#else
void main() {
#ifdef GEOMETRY_PASS
  pixel = vec4(normal, depth_of(position));
#else
  vec2 at = vec2(dot(position - origin, tangent), dot(position - origin, cross(normal, tangent))) / tile;
  vec2 width = fwidth(at);
  vec2 lines = (1.0 - min(abs(fract(at + 0.5) - 0.5) / width, 1.0)) * (1.0 - smoothstep(0.03, 0.2, width));
  vec3 albedo = color * (1.0 - 0.13 * max(lines.x, lines.y));
  vec2 seen = light_seen(position, normal);
  vec3 light = albedo * (from_sky(0.3 * albedo, normal, seen.x) + 0.1 * seen.x + kSun * seen.y * (0.75 + 0.25 * seen.x) * max(dot(normal, to_sun), 0.0));
  float fade = smoothstep(0.15, 0.8, distance(position, centre) / reach);
  pixel = vec4(mix(to_screen(light), backdrop, fade), 1.0);
#endif
}
#endif
