//VTK::System::Dec
//VTK::Output::Dec
//VTK::CustomUniforms::Dec
//Variant
// It only adds light. light holds the gain and the floor. VEILED fades it into the air, and ends it at the limb.
in vec2 texel;
in vec3 chord;
uniform sampler2D photograph;

void main() {
  vec3 colour = texture(photograph, texel).rgb;
  colour *= max(light.x - light.y / max(colour.g, 0.004), 0.0);  // the floor leaves the hue as it is
#ifdef VEILED
  float clear = clamp(dot(chord, chord) * limb.x + limb.y, 0.0, 1.0);
  colour *= clear * clear * (3.0 - 2.0 * clear);
#endif
  gl_FragData[0] = vec4(colour, 0.0);
}
