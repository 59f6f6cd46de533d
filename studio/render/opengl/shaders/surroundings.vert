//VTK::System::Dec
//VTK::CustomUniforms::Dec
// The sky as it is seen from the ground, and the lights on the land. Light adds up as the square of the displayed value.
in vec4 vertexMC;  // a direction: east, north, up
in vec2 site;      // the place in the panorama

out vec2 place;
out vec3 sky;
out vec3 sunlight;
out vec3 moonlight;
out vec3 flashlight;
out vec4 skylight;  // with the lamps last
out float nearShade;

const vec3 SPACE = vec3(3.0, 4.0, 7.0) / 255.0;

// Air that one light shines through: blue overhead, pale toward the horizon, and white about the light itself.
vec3 litAir(vec3 d, vec3 light, float low) {
  float near = 1.0 / (1.0 + 22.0 * (1.0 - dot(d, light)));
  return mix(vec3(0.022, 0.135, 0.50), vec3(0.42, 0.66, 0.88), low) + vec3(0.30, 0.33, 0.28) * near;
}

void main() {
  vec3 d = vertexMC.xyz;
  float height = max(d.z, 0.0);
  float low = 0.75 * exp(-6.5 * height) + 0.25 * (1.0 - height) * (1.0 - height);
  float lowest = 0.25 * low + 0.75 * exp(-11.0 * height);
  float day = smoothstep(-0.14, 0.16, sun.z);
  float twilight = smoothstep(-0.31, -0.02, sun.z);
  float sunward = 0.5 + 0.5 * dot(d.xy, sun.xy) / max(length(sun.xy), 0.1);
  float dusk = twilight * twilight * (1.0 - smoothstep(0.0, 0.22, sun.z));
  float moonUp = moon.w * smoothstep(-0.05, 0.25, moon.z);

  sky = mix(vec3(0.0004, 0.0011, 0.0048), vec3(0.008, 0.025, 0.085), lowest);
  sky += litAir(d, moon.xyz, low) * (0.014 * moonUp);
  sky += litAir(d, sun, low) * (day * day * mix(0.55, 1.0, smoothstep(0.0, 0.3, sun.z)));
  sky += vec3(0.008, 0.026, 0.085) * (dusk * (0.5 + sunward));
  sky += vec3(0.62, 0.2, 0.02) * (dusk * dusk * exp(-11.0 * height) * (0.1 + sunward * sunward * sunward));
  sky += skyFlash * litAir(d, head, low) * (1.0 + 1.5 / (1.0 + 9.0 * (1.0 - dot(d, head))));
  sky = sky / (1.0 + 0.3 * sky) * air + SPACE * SPACE;

  sunlight = mix(vec3(1.0, 0.5, 0.25), vec3(1.0, 0.97, 0.9), smoothstep(0.0, 0.3, sun.z));
  sunlight *= 1.05 * smoothstep(-0.02, 0.06, sun.z);
  moonlight = vec3(0.05, 0.075, 0.115) * (moonUp * (1.0 - day));
  flashlight = landFlash;
  skylight.rgb = vec3(0.010, 0.018, 0.034) + vec3(0.03, 0.04, 0.07) * dusk + vec3(0.17, 0.22, 0.32) * day * day;
  skylight.rgb += vec3(0.1, 0.16, 0.28) * skyFlash;
  skylight.a = 1.0 - smoothstep(-0.1, 0.03, sun.z);
  // The nearest ground is darkened, since no map shows it and the read-outs lie there.
  nearShade = mix(0.12, 1.0, smoothstep(-0.27, -0.02, d.z));

  place = site;
  gl_Position = vec4(dot(clipX, d), dot(clipY, d), 0.0, dot(clipW, d));
}
