//VTK::System::Dec
//VTK::Output::Dec
//VTK::CustomUniforms::Dec
//Variant
in vec2 place;
in vec3 sky;
in vec3 sunlight;
in vec3 moonlight;
in vec3 flashlight;
in vec4 skylight;
in float nearShade;
uniform sampler2D land;
uniform sampler2D lie;

void main() {
  float dither = (fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5) / 255.0;
#ifdef SKY
  gl_FragData[0] = vec4(sqrt(sky) + dither, 1.0) * opacity;
#else
  vec4 texel = texture(land, place), how = texture(lie, place);
  // Below the panorama its last row would be drawn out in streaks, so it gives way to one dull colour.
  float pictured = smoothstep(0.0, 0.08, place.y);
  vec3 albedo = mix(vec3(0.07, 0.08, 0.06), texel.rgb * texel.rgb, pictured);
  vec3 normal = vec3((how.xy * 2.0 - 1.004) * pictured, 0.0);
  normal.z = sqrt(max(1.0 - dot(normal, normal), 0.0));
  vec3 light = skylight.rgb * (0.35 + 0.65 * normal.z * normal.z);
  light += sunlight * max(dot(normal, toSun), 0.0) + moonlight * max(dot(normal, toMoon), 0.0);
  light += flashlight * (0.1 + max(dot(normal, toHead), 0.0));
  float water = clamp(texel.b * 9.0 - texel.r * 11.25 - 0.3, 0.0, 1.0) * pictured;
  vec3 colour = mix(albedo * light, sky * vec3(0.55, 0.62, 0.7), max(how.z, 0.3 * water)) * nearShade;
  colour += vec3(1.0, 0.62, 0.24) * (how.a * how.a * skylight.a);
  gl_FragData[0] = vec4(sqrt(colour) + dither, 1.0) * (texel.a * opacity);
#endif
}
