//VTK::System::Dec
//VTK::CustomUniforms::Dec
// Sunlight, air and the fireball's flash vary slowly across the frame, so they are found here, once a vertex.
// Axes are scaled so that the ellipsoid is a unit sphere. Light adds up as the square of the displayed value.
in vec4 vertexMC;  // from the eye to the ground; above the horizon, only a direction

out vec3 place;      // on the unit sphere
out vec4 local;      // region east, region north, the region's share, mipmap bias
out vec3 sunlight;
out vec4 terms;      // night sky, lamps, glint, flash
out vec3 airlight;
out float skyCover;

const float RADIUS_KM = 6378.137;
const vec3 RAYLEIGH = vec3(0.16, 0.40, 1.0);
const vec3 SPACE = vec3(3.0, 4.0, 7.0) / 255.0;

void main() {
  vec3 d = normalize(vertexMC.xyz);
  float ahead = -dot(eye, d);
  vec3 nearest = eye + d * max(ahead, 0.0);
  float heightKm = (length(nearest) - 1.0) * RADIUS_KM;
  float facing = sqrt(max(1.0 - dot(nearest, nearest), 0.0));
  vec3 p = normalize(nearest - d * facing);
  float sunHeight = dot(p, sun) + sunLift;
  skyCover = clamp(1.0 + heightKm / edgeKm, 0.0, 1.0);

  // Air mass after Chapman: the secant of the zenith angle, levelling off at the limb and thinning above it.
  float above = max(heightKm, 0.0) / airScaleKm;
  float slant = facing - min(ahead, 0.0);
  float mass = exp(-above) * inversesqrt(slant * slant + 0.0022) * mix(airBelowEye, 1.0, skyCover) * air;
  vec3 haze = RAYLEIGH * (mass * 0.05);
  haze /= 1.0 + haze;
  float lit = smoothstep(-0.2, 0.22, sunHeight + 0.012 * min(above, 6.0)) * daylight;
  float dusk = 4.0 * lit * (1.0 - lit) * max(dot(d, sun), 0.1);
  vec3 glow = vec3(0.10, 0.19, 0.40) * (0.08 + 1.35 * haze.b) + mix(exposure, 1.0, haze.b) * 1.1 * lit * lit;
  airlight = haze * (glow + vec3(1.5, 0.3, 0.0) * (dusk * haze.b)) + SPACE * SPACE;
  float layer = (heightKm - 95.0) / (heightKm > 95.0 ? airglowKm : 2.5 * airglowKm);
  layer = 1.0 / (1.0 + layer * layer);
  airlight += vec3(0.0006, 0.0040, 0.0030) * (layer * layer * airglow * (1.0 - lit) * skyCover);

  float day = smoothstep(-0.09, 0.35, sunHeight);
  float glint = 1.0 / (1.0 + 130.0 * (1.0 - dot(normalize(sun - d), p)));
  vec3 toFlash = flashPosition - p;
  float flash = flashHeight * flashHeight / dot(toFlash, toFlash);
  sunlight = mix(vec3(1.0, 0.66, 0.46), vec3(1.0), smoothstep(-0.05, 0.22, sunHeight));
  sunlight *= day * (0.9 + 0.45 * sunHeight) * exposure * (1.0 - haze);
  float lamps = 1.0 - smoothstep(-0.12, 0.1, sunHeight);
  terms = vec4(1.0 - day, lamps, 0.13 * exposure * day * glint * glint, flashStrength * flash * flash);
  terms *= 1.0 - haze.g;
  // Mipmaps average the square root of light, which dims far lamps; this gives it back.
  terms.y *= 1.0 + 1.6 * smoothstep(0.03, 0.5, length(vertexMC.xyz));

  place = p;
  vec3 regional = vec3(dot(p, regionEast), dot(p, regionNorth), dot(p, regionUp));
  float share = (regionReach - (regional.z > 0.0 ? length(regional.xy) : 1.0)) * regionFade;
  // Plain mipmaps blur a grazing view to its worst direction; go part of the way back to its best.
  local = vec4(regional.xy, share, grazingSharpness * log2(max(facing, 0.08)));
  gl_Position = vec4(dot(clipX, vertexMC.xyz), dot(clipY, vertexMC.xyz), 0.0, dot(clipW, vertexMC.xyz));
}
