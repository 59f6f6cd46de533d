//VTK::System::Dec
//VTK::CustomUniforms::Dec
// Sunlight, air and the fireball's flash vary slowly across the frame, so they are found here, once a vertex.
// Axes are scaled so that the ellipsoid is a unit sphere. Light adds up as the square of the displayed value.
in vec4 vertexMC;  // from the eye to the ellipsoid; above the horizon, only a direction
in vec3 site;      // region east, region north, and the terrain's height in km

out vec3 place;      // on the unit sphere
out vec3 local;      // region east, region north, and the finer texture's share
out vec2 levels;     // the mipmap levels of the coarser texture and of the finer
out vec4 sunlight;   // with the glint last
out vec2 night;      // the night sky's light, and the lamps'
out vec3 flash;      // on level ground, and what a slope to the east and to the north takes from that
out vec3 airlight;

const float RADIUS_KM = 6378.137;
const vec3 RAYLEIGH = vec3(0.16, 0.40, 1.0);
const vec3 SPACE = vec3(3.0, 4.0, 7.0) / 255.0;

// The logarithm of a texel's size here. A patch is given by its middle, its core squared, and its finest texel.
float texelSize(vec4 texels) {
  vec2 fromMiddle = site.xy - texels.xy;
  vec2 growth = 1.0 + fromMiddle * fromMiddle / texels.z;
  return log2(texels.w) + 1.0 * log2(min(growth.x, growth.y)) + 0.5 * log2(max(growth.x, growth.y));
}

void main() {
  vec3 d = normalize(vertexMC.xyz);
  float ahead = -dot(eye, d);
  vec3 nearest = eye + d * max(ahead, 0.0);
  float heightKm = (length(nearest) - 1.0) * RADIUS_KM;
  float facing = sqrt(max(1.0 - dot(nearest, nearest), 0.0));
  vec3 p = normalize(nearest - d * facing);
  float sunHeight = dot(p, sun) + sunLift;
  float skyCover = clamp(1.0 + heightKm / edgeKm, 0.0, 1.0);

  // Air mass after Chapman: the secant of the zenith angle, levelling off at the limb and thinning above it.
  float above = max(heightKm, 0.0) / airScaleKm;
  float slant = facing - min(ahead, 0.0);
  float between = mix(max(exp(-site.z / 8.0) - airAboveEye, 0.02), 1.0, skyCover);
  float mass = exp(-above) * inversesqrt(slant * slant + 0.0022) * between * air;
  vec3 haze = RAYLEIGH * (mass * 0.05);
  haze /= 1.0 + haze;
  float lit = smoothstep(-0.2, 0.22, sunHeight + 0.012 * min(above, 6.0)) * daylight;
  float dusk = 4.0 * lit * (1.0 - lit) * max(dot(d, sun), 0.1);
  vec3 glow = vec3(0.10, 0.19, 0.40) * (0.08 + 1.35 * haze.b) + mix(0.7 * exposure, 1.0, haze.b) * 1.1 * lit * lit;
  airlight = haze * (glow + vec3(1.5, 0.3, 0.0) * (dusk * haze.b)) + SPACE * SPACE;
  float layer = (heightKm - 95.0) / (heightKm > 95.0 ? airglowKm : 2.5 * airglowKm);
  layer = 1.0 / (1.0 + layer * layer);
  airlight += vec3(0.0006, 0.0040, 0.0030) * (layer * layer * airglow * (1.0 - lit) * skyCover);

  // The ground's light fades out over the last pixel before the horizon, which smooths the limb.
  float clear = (1.0 - haze.g) * (1.0 - skyCover);
  float day = smoothstep(-0.09, 0.35, sunHeight);
  float glint = 1.0 / (1.0 + 130.0 * (1.0 - dot(normalize(sun - d), p)));
  sunlight.rgb = mix(vec3(1.0, 0.66, 0.46), vec3(1.0), smoothstep(-0.05, 0.22, sunHeight));
  sunlight.rgb *= day * (0.9 + 0.45 * sunHeight) * exposure * (1.0 - haze) * (1.0 - skyCover);
  sunlight.a = 0.13 * exposure * day * glint * glint * clear;
  float moonlight = 1.0 + 0.35 * moon.w * smoothstep(-0.03, 0.5, dot(p, moon.xyz));
  night = vec2((1.0 - day) * moonlight, 1.0 - smoothstep(-0.12, 0.1, sunHeight)) * clear;
  // Mipmaps average the square root of light, which dims far lamps; this gives it back.
  night.y *= 1.0 + 1.6 * smoothstep(0.03, 0.5, length(vertexMC.xyz));

  vec3 toFlash = flashPosition - p;
  float pool = pow(min(flashHeight * flashHeight / dot(toFlash, toFlash), 1.0), flashFallOff);
  vec3 way = normalize(toFlash);
  pool *= mix(flashStrength.x, flashStrength.y, smoothstep(-0.09, 0.2, sunHeight));
  airlight += haze * flashColour * (0.45 * pool);
  pool *= smoothstep(-0.02, 0.06, dot(way, p)) * clear;
  flash = pool * vec3(1.0, vec2(dot(way, regionEast), dot(way, regionNorth)) * (3.0 / max(dot(way, p), 0.3)));

  place = p;
  float share = clamp((fineShare.z - distance(site.xy, fineShare.xy)) / max(fineShare.w, 1e-9), 0.0, 1.0);
  local = vec3(site.xy, share * fineStrength);
  // A mipmap blurs a grazing view to its worst direction, so this goes half of the way back to its best.
  float pixel = log2(length(vertexMC.xyz + p * (site.z / RADIUS_KM)) * pixelAngle) - 0.5 * log2(max(facing, 0.006));
  levels = pixel - vec2(texelSize(coarseTexels), texelSize(fineTexels));
  vec3 lifted = vertexMC.xyz + p * (site.z / RADIUS_KM);
  gl_Position = vec4(dot(clipX, lifted), dot(clipY, lifted), 0.0, dot(clipW, lifted));
}
