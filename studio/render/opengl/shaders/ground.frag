//VTK::System::Dec
//VTK::Output::Dec
//VTK::CustomUniforms::Dec
//Variant
// Compiled once for each of SKY, REGION, GLOBE, and REGION with GLOBE, because a software renderer runs both
// sides of every branch. Textures hold the day colour in rgb and the night lights in alpha.
in vec3 place;
in vec4 local;
in vec3 sunlight;
in vec4 terms;
in vec3 airlight;
in float skyCover;
uniform sampler2D region;
uniform sampler2D globe;

vec4 regionTexel() {
  return texture(region, 0.5 + regionWarp.y * local.xy * inversesqrt(regionWarp.x + local.xy * local.xy), local.w);
}

vec4 globeTexel() {
  // The level comes from the place's own rate of change, since longitude jumps at the date line.
  vec3 across = dFdx(place), down = dFdy(place);
  float level = 0.5 * log2(max(dot(across, across), dot(down, down))) + globeLevel + local.w;
  vec2 angles = vec2(atan(place.y, place.x), -atan(place.z, length(place.xy) * 0.996647));
  return textureLod(globe, angles * vec2(0.15915494, 0.31830989) + 0.5, level);
}

vec3 shade(vec4 texel) {
  vec3 albedo = texel.rgb * texel.rgb;
  float grey = dot(albedo, vec3(0.3, 0.55, 0.15));
  float water = clamp(texel.b * 9.0 - texel.r * 11.25 - 0.3, 0.0, 1.0);
  // Bright ground is held back at night, so that deserts and ice do not look like day.
  vec3 dim = (1.35 * albedo + 0.65 * grey) / (1.0 + 4.2 * grey);
  vec3 flash = vec3(0.72, 1.0, 0.86) * terms.w;
#ifdef MAP
  return mix(vec3(0.030, 0.040, 0.054) + dim * 0.06, vec3(0.003, 0.008, 0.02), water) + flash * 0.1;
#else
  float lamps = texel.a * texel.a;
  vec3 night = vec3(0.115, 0.205, 0.29) * (terms.x * (1.0 - 0.86 * water));
  vec3 lamplight = (vec3(1.15, 0.64, 0.17) + vec3(-0.2, 0.16, 0.3) * lamps) * (lamps * terms.y);
  vec3 light = dim * (night + 0.4 * flash) + 0.02 * flash + lamplight;
#ifndef NIGHT
  light += albedo * sunlight + water * terms.z;
#endif
  return light;
#endif
}

void main() {
  float dither = (fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5) / 255.0;
#if defined(SKY)
  gl_FragData[0] = vec4(sqrt(airlight) + dither, 1.0) * skyCover;
#else
#if defined(REGION) && defined(GLOBE)
  vec4 texel = mix(globeTexel(), regionTexel(), clamp(local.z, 0.0, 1.0));
#elif defined(REGION)
  vec4 texel = regionTexel();
#else
  vec4 texel = globeTexel();
#endif
  gl_FragData[0] = vec4(sqrt(shade(texel) + airlight) + dither, 1.0);
#endif
}
