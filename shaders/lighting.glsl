// A warm sun, a cool sky and a lamp beside the eye, on a Lambertian base under GGX microfacets.
#ifdef FRAGMENT
uniform sampler2D occlusion;
uniform float occlusion_scale;  // The occlusion texture's resolution over the picture's.

const vec3 kSun = vec3(0.92, 0.83, 0.70);
const vec3 kSky = vec3(0.36, 0.40, 0.48);
const vec3 kGround = vec3(0.17, 0.16, 0.15);

// Tone-maps linear light, and encodes it as sRGB.
vec3 to_screen(vec3 light) {
  vec3 squared = light * light;
  light *= inversesqrt(sqrt(1.0 + squared * squared));
  return mix(12.92 * light, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light));
}

// The visible fractions of the sky (x) and of the sun (y) at a point.
vec2 light_seen(vec3 position, vec3 normal) {
#if WINDOW == 0
  vec3 at = in_shadow_map(position, normal);
  vec2 size = vec2(textureSize(shadow_map, 0));
  vec2 part = fract(at.xy * size - 0.5);
  vec4 lit;
  for (int k = 0; k < 4; ++k) lit[k] = blocker_height(at + vec3((vec2(k & 1, k >> 1) - 0.5) / size, 0.0)) > 0.0 ? 0.0 : 1.0;
  return vec2(1.0, mix(mix(lit.x, lit.y, part.x), mix(lit.z, lit.w, part.x), part.y));
#else
  // This bilateral filter averages only the pixels of the window that lie on this surface.
  float depth = depth_of(position);
  vec2 slope = vec2(dFdx(depth), dFdy(depth)) / occlusion_scale;
  vec2 place = gl_FragCoord.xy * occlusion_scale;
  float sharpness = 1.0 / (0.006 * depth + abs(slope.x) + abs(slope.y));
  ivec2 last = textureSize(occlusion, 0) - 1;
  vec3 sum = vec3(0.0);
  for (int k = 0; k < WINDOW * WINDOW; ++k) {
    ivec2 other = clamp(ivec2(place) + ivec2(k % WINDOW, k / WINDOW) - WINDOW / 2, ivec2(0), last);
    vec4 seen = texelFetch(occlusion, other, 0);
    float apart = abs(seen.z - depth - dot(slope, vec2(other) + 0.5 - place)) * sharpness + 2.0 * abs(seen.w - dot(normal, to_sun));
    sum += vec3(seen.xy, 1.0) * (seen.z > 0.0 ? clamp(1.5 - apart, 1e-3, 1.0) : 0.0);
  }
  return sum.z > 0.0 ? clamp(sum.xy / sum.z, 0.0, 1.0) : vec2(1.0);
#endif
}

// The sky is not black in the deepest fold, because light bounces there, and takes on the surface's colour.
vec3 from_sky(vec3 albedo, vec3 normal, float seen) {
  return mix(kGround, kSky, normal.y * 0.5 + 0.5) * mix(0.35 * albedo + 0.04, vec3(1.0), seen);
}

// π times the microfacets' reflectance and the cosine, without Fresnel's factor.
float ggx(vec3 normal, vec3 to_eye, vec3 to_light, float roughness) {
  float alpha = roughness * roughness + 0.035;  // The lights are not points.
  float lit = max(dot(normal, to_light), 0.0), seen = max(dot(normal, to_eye), 1e-3);
  float half_way = max(dot(normal, normalize(to_eye + to_light)), 0.0);
  float spread = alpha / (half_way * half_way * (alpha * alpha - 1.0) + 1.0);
  return spread * spread * lit * 0.5 / mix(2.0 * lit * seen, lit + seen, alpha);
}

// `albedo` is linear, and the result is for the screen.
vec3 shade(vec3 albedo, vec3 position, vec3 normal, float roughness, float metallic) {
  vec3 to_eye = normalize(eye - position);
  vec3 to_lamp = normalize(to_eye + 0.9 * right + 0.3 * up);
  vec2 seen = light_seen(position, normal);
  float facing = dot(normal, to_sun);
  float grazing = 1.0 - clamp(dot(normal, to_eye), 0.0, 1.0);
  float lamp = 0.17 * seen.x;
  seen.y *= 0.75 + 0.25 * seen.x;  // Ambient occlusion dims the sun too, to mimic the bright sky around it.
  vec3 diffuse = from_sky(albedo, normal, seen.x) + lamp * max(dot(normal, to_lamp), 0.0);
#ifdef CLOTH
  // Some sun comes through, and fibres that stand up catch light at grazing angles.
  diffuse += kSun * seen.y * max(facing, -0.3 * facing);
  vec3 sheen = sqrt(albedo) * (0.42 * grazing * grazing * roughness) * (kSky * seen.x + kSun * (seen.y * max(facing, 0.0)));
  vec3 light = albedo * diffuse * (1.0 - metallic) * (0.74 + 0.2 * grazing) + sheen;
#else
  diffuse += kSun * seen.y * max(facing, 0.0);
  vec3 light = albedo * diffuse * (1.0 - metallic);
#endif
  vec3 head_on = mix(vec3(0.04), albedo, metallic);
  vec3 fresnel = head_on + max(1.0 - roughness - head_on, 0.0) * (grazing * grazing * grazing * grazing * grazing);
  float horizon = smoothstep(-0.1 - roughness, 0.1 + roughness, reflect(-to_eye, normal).y);
  light += fresnel * mix(2.8 * kGround, 2.0 * kSky, horizon) * seen.x;
  light += head_on * (kSun * seen.y * ggx(normal, to_eye, to_sun, roughness) + lamp * ggx(normal, to_eye, to_lamp, roughness + 0.1));
  return to_screen(light);
}
#endif
