//VTK::System::Dec
//VTK::Output::Dec
//VTK::CustomUniforms::Dec
//Variant
// Compiled for just the textures and lights that a stretch of ground needs, because a software renderer runs both
// sides of every branch. Textures hold the day colour in rgb and the night lights in alpha.
in vec3 place;
in vec3 local;
in vec2 levels;
in vec4 sunlight;
in vec2 night;
in vec3 flash;
in vec3 airlight;
uniform sampler2D coarse;
uniform sampler2D fine;
uniform sampler2D coarseSlopes;
uniform sampler2D fineSlopes;

vec2 onPatch(vec4 placing) {
  vec2 fromMiddle = local.xy - placing.xy;
  return 0.5 + placing.w * fromMiddle * inversesqrt(placing.z + fromMiddle * fromMiddle);
}

// A software renderer reads a second mipmap only where the level has a fraction, so that can be kept to narrow bands.
vec4 atLevel(sampler2D picture, vec2 where, float level) {
  return textureLod(picture, where, floor(level) + clamp(0.5 + (fract(level) - 0.5) * levelStep, 0.0, 1.0));
}

vec4 ofPatch(sampler2D picture, vec4 placing, float level) {
#ifdef GPU
  return texture(picture, onPatch(placing));
#else
  return atLevel(picture, onPatch(placing), level);
#endif
}

vec4 groundTexel() {
#ifdef GLOBE
  vec2 angles = vec2(atan(place.y, place.x), -atan(place.z, length(place.xy) * 0.996647));
  vec4 texel = atLevel(coarse, angles * vec2(0.15915494, 0.31830989) + 0.5, levels.x);
#else
  vec4 texel = ofPatch(coarse, coarsePlacing, levels.x);
#endif
#ifdef FINE
  texel = mix(texel, ofPatch(fine, finePlacing, levels.y), local.z);
#endif
  return texel;
}

float flashlight() {
#ifdef SLOPES
  vec2 slope = ofPatch(coarseSlopes, coarsePlacing, levels.x - slopesCoarser).xy;
#ifdef FINE
  slope = mix(slope, ofPatch(fineSlopes, finePlacing, levels.y).xy, local.z);
#endif
  slope = (slope - 0.502) * slopesShare;
  return clamp(flash.x - dot(slope, flash.yz), 0.15 * flash.x, 2.0 * flash.x);
#else
  return flash.x;
#endif
}

vec3 shade(vec4 texel) {
  vec3 albedo = texel.rgb * texel.rgb;
  float grey = dot(albedo, vec3(0.3, 0.55, 0.15));
  float water = clamp(texel.b * 9.0 - texel.r * 11.25 - 0.3, 0.0, 1.0);
  // At night pale ground is held back, so that deserts and ice do not look like day, and it loses its colour. Close up
  // that follows the region's own paleness, as an eye adapts, so that the ground keeps its contrast.
  float held = 1.0 / (adaptation.x + adaptation.y * grey);
  vec3 dim = mix(vec3(grey), albedo, 0.8 * held * held) * (2.0 * held);
  vec3 light = vec3(0.0);
#ifdef MAP
  light = mix(vec3(0.030, 0.040, 0.054) + dim * 0.06, vec3(0.003, 0.008, 0.02), water);
#endif
#ifdef NIGHT
  float lamps = texel.a * texel.a;
  light = dim * vec3(0.1, 0.19, 0.33) * (night.x * (1.0 - 0.86 * water));
  light += (vec3(1.15, 0.64, 0.17) + vec3(-0.2, 0.16, 0.3) * lamps) * (lamps * night.y);
#endif
#ifdef DAY
  light += albedo * sunlight.rgb + water * sunlight.a;
#endif
#if defined(FLASH) && defined(MAP)
  light += flashTint * (0.1 * min(flash.x, 0.5));
#elif defined(FLASH)
  light += (albedo * (1.9 * held) + 0.008) * flashTint * flashlight();
#endif
  return light;
}

void main() {
  float dither = (fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5) / 255.0;
#ifdef SKY
  gl_FragData[0] = vec4(sqrt(airlight) + dither, 1.0);
#else
  gl_FragData[0] = vec4(sqrt(shade(groundTexel()) + airlight) + dither, 1.0);
#endif
}
