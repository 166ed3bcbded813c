// Finds the ambient occlusion and the soft shadow of each pixel. The pixels of a window take different
// samples of one spiral, and lighting.glsl averages them, which leaves no noise.
#ifdef VERTEX
void main() { gl_Position = vec4(quad_corner(), 0.0, 1.0); }

#else
uniform sampler2D geometry;  // The normal, and the depth, which is 0 for the backdrop.
uniform vec3 half_view;      // The picture's half width and half height at a depth of 1.
uniform float reach;  // The radius of ambient occlusion, in metres.

const float kGoldenAngle = 2.399963;
const float kSunRadius = 0.07;  // In radians.
const int kTaps = WINDOW == 3 ? 6 : 10;

vec3 position_at(vec2 place, float depth) {
  vec2 seen = (place / vec2(textureSize(geometry, 0)) * 2.0 - 1.0) * half_view.xy;
  return eye + (right * seen.x + up * seen.y - back) * depth;
}

// A sample of the golden-angle spiral: its direction in xy, and its distance along it, from 0 to 1, in z.
vec3 spiral(int tap, float share, vec2 turn) {
  float angle = kGoldenAngle * float(tap * WINDOW * WINDOW);
  vec2 along = vec2(cos(angle), sin(angle));
  return vec3(turn.x * along + turn.y * vec2(-along.y, along.x), (float(tap) + share) / float(kTaps));
}

float sky_seen(vec3 position, vec3 normal, float depth, float share, vec2 turn) {
  ivec2 size = textureSize(geometry, 0);
  float pixels = min(reach / (depth * half_view.y), 0.5) * 0.5 * float(size.y);
  float hidden = 0.0;
  for (int tap = 0; tap < kTaps; ++tap) {
    vec3 step = spiral(tap, share, turn);
    ivec2 place = clamp(ivec2(gl_FragCoord.xy + step.xy * (1.5 + pixels * step.z * sqrt(step.z))), ivec2(0), size - 1);
    vec3 way = position_at(vec2(place) + 0.5, texelFetch(geometry, place, 0).w) - position;
    float far = dot(way, way) + 1e-8 * reach * reach;
    // A smooth normal is not quite that of its flat triangle, so low angles do not count.
    hidden += max(dot(way, normal) * inversesqrt(far) - 0.12, 0.0) * max(1.0 - far / (4.0 * reach * reach), 0.0);
  }
  return 1.0 - 2.8 * hidden / float(kTaps);
}

// Percentage-closer soft shadows: the penumbra's width is proportional to the blocker's distance.
float sun_seen(vec3 position, vec3 normal, float share, vec2 turn) {
  vec3 at = in_shadow_map(position, normal);
  vec3 facing = normalize(mat3(sun_lens) * normal);
  vec2 slope = clamp(-facing.xy * facing.z / max(facing.z * facing.z, 0.02), -4.0, 4.0);
  float texel = 1.0 / float(textureSize(shadow_map, 0).x);
  float widest = 0.25 * kSunRadius;

  float heights = max(blocker_height(at), 0.0);
  float count = heights > 0.0 ? 1.0 : 1e-6;
  for (int tap = 0; tap < kTaps; ++tap) {
    vec3 step = spiral(tap, share, turn);
    vec2 offset = step.xy * (widest * sqrt(step.z));
    float height = blocker_height(at + vec3(offset, dot(offset, slope)));
    bool blocks = height * kSunRadius > 0.5 * length(offset);
    heights += blocks ? height : 0.0;
    count += blocks ? 1.0 : 0.0;
  }
  float radius = clamp(kSunRadius * heights / count, 2.0 * texel, widest);
  float lit = 0.0;
  for (int tap = 0; tap < kTaps; ++tap) {
    vec3 step = spiral(tap, share, turn);
    vec2 offset = step.xy * (radius * step.z);
    lit += blocker_height(at + vec3(offset, dot(offset, slope))) > 2.0 * length(offset) ? 0.0 : 1.0;
  }
  return lit / float(kTaps);
}

void main() {
  vec4 own = texelFetch(geometry, ivec2(gl_FragCoord.xy), 0);
  ivec2 cell = ivec2(gl_FragCoord.xy) % WINDOW;
  float number = float((cell.x * WINDOW + cell.y) * 7 % (WINDOW * WINDOW));
  float share = (number + 0.5) / float(WINDOW * WINDOW);
  vec2 turn = vec2(cos(kGoldenAngle * number), sin(kGoldenAngle * number));
  vec3 position = position_at(gl_FragCoord.xy, own.w);
  pixel = vec4(sky_seen(position, own.xyz, own.w, share, turn), sun_seen(position, own.xyz, share, turn), own.w, dot(own.xyz, to_sun));
}
#endif
