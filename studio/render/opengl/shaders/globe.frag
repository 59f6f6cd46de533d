//VTK::System::Dec
//VTK::Output::Dec
//VTK::CustomUniforms::Dec
// Vectors are in the globe's own axes, and lengths in its equatorial radius.
in vec4 across;       // the pixel, in the plane through the middle that faces the camera; pixels to a radius
flat in vec4 view;    // away from the camera; opacity
flat in vec4 sun;     // toward the Sun; the stretch along the pole that makes the globe a sphere
flat in vec4 tile;    // its map's left, top and width in the sheet; the mipmap level
flat in vec4 look;    // how dusty it is; the light on its night side; whether it has rings; whether it is solid
flat in vec4 shadow;  // from the axis of the Earth's shadow to the middle; whether it has a blue limb
flat in vec4 tint;
uniform sampler2D sheet;

const float UMBRA = 2.7, PENUMBRA = 4.7;
const vec3 COPPER = vec3(0.46, 0.17, 0.08), EARTHSHINE = vec3(0.8, 0.9, 1.1), AIR = vec3(0.25, 0.5, 1.0);
const vec3 RING = vec3(0.87, 0.80, 0.66);

// The share of light that Saturn's rings stop: the C ring, the B ring, Cassini's division and the A ring.
float rings(float radius, float blur) {
  vec4 passed = clamp((radius - vec4(1.239, 1.527, 1.951, 2.027)) / blur + 0.5, 0.0, 1.0);
  float dense = 0.14 * smoothstep(1.58, 1.74, radius) * (passed.y - passed.z);
  return (dot(passed, vec4(0.2, 0.62, -0.68, 0.5)) + dense) * clamp((2.269 - radius) / blur + 0.5, 0.0, 1.0);
}

float nonzero(float value) {
  return value < 0.0 ? min(value, -1e-4) : max(value, 1e-4);
}

vec3 mapped(vec3 place) {
  vec2 size = vec2(textureSize(sheet, 0)), span = vec2(tile.z, 0.5 * tile.z * size.x / size.y);
  vec2 part = vec2(atan(place.y, place.x) * 0.15915494, -asin(clamp(place.z, -1.0, 1.0)) * 0.31830989) + 0.5;
  vec2 margin = 0.5 * exp2(ceil(tile.w)) / size;  // keeps the neighbouring maps out
  return textureLod(sheet, tile.xy + clamp(part * span, margin, span - margin), tile.w).rgb;
}

// The light theme turns the frame's lightness over, which would reverse the phase. Doing so here too undoes that.
vec3 themed(vec3 colour) {
  colour = min(colour, 1.0 - 0.14 * onPaper);
  return colour + onPaper * (1.0 - max(colour.r, max(colour.g, colour.b)) - min(colour.r, min(colour.g, colour.b)));
}

void main() {
  float pixel = 1.0 / across.w;
  vec3 stretch = vec3(1.0, 1.0, sun.w), ray = normalize(view.xyz * stretch), start = across.xyz * stretch;
  vec3 nearest = start - ray * dot(start, ray);
  float off = length(nearest), cover = clamp((1.0 - off) / pixel + 0.5, 0.0, 1.0);
  float inside = min(off, max(1.0 - 0.3 * pixel, 0.0));
  vec3 place = nearest * (inside / max(off, 1e-6)) - ray * sqrt(1.0 - inside * inside);
  vec3 normal = normalize(place * stretch), ground = place / stretch;

  // Lambert's law for cloud and Lommel and Seeliger's for dust, with a terminator that is a pixel soft.
  float height = dot(normal, sun.xyz), soft = 0.5 * pixel, facing = max(-dot(normal, view.xyz), 0.02);
  float lit = height > soft ? height : pow(max(height + soft, 0.0), 2.0) / (4.0 * soft);
  float day = mix(lit, min(2.0 * lit / (lit + facing), 1.15), look.x);
  float toRings = -ground.z / nonzero(sun.z);
  day *= 1.0 - 0.9 * look.z * step(0.0, toRings) * rings(length(ground.xy + toRings * sun.xy), 0.03 + pixel);
  float fromAxis = length(shadow.xyz + ground - sun.xyz * dot(ground, sun.xyz));
  float outside = (fromAxis - UMBRA) / (PENUMBRA - UMBRA);
  vec3 eclipse = mix(COPPER * (0.55 + 0.45 * min(fromAxis / UMBRA, 1.0)), vec3(1.0),
                     0.65 * smoothstep(-0.06, 0.1, outside) + 0.35 * smoothstep(0.0, 1.0, outside));
  vec3 night = look.y * mix(EARTHSHINE, vec3(0.6 + 0.36 * facing), look.w);
  float haze = 0.4 * (1.0 - smoothstep(14.0, 50.0, across.w));  // or a small Earth's dark sea would be a hole
  vec3 albedo = mix(mapped(place), AIR, shadow.w * max(0.8 * pow(1.0 - facing, 2.5), haze));
  vec3 colour = albedo * tint.rgb * eclipse * sqrt(pow(day, 1.15) + night * night);
  float solid = max(max(look.w, onPaper), min(max(colour.r, max(colour.g, colour.b)), 1.0) * 0.8);
  vec4 ball = vec4(themed(colour), solid) * cover;

  float depth = -across.z / nonzero(view.z);
  vec3 onRings = across.xyz + depth * view.xyz, sunRay = normalize(sun.xyz * stretch);
  float radius = length(onRings), sunward = dot(onRings, sunRay);
  float stopped = look.z * rings(radius, max(length(vec2(dFdx(radius), dFdy(radius))), 0.008));
  float sunlit = max(step(0.0, sunward), clamp((length(onRings - sunward * sunRay) - 1.0) / pixel + 0.5, 0.0, 1.0));
  float face = sun.z * view.z < 0.0 ? 1.0 : 0.45;  // from the far side, only what filters through them is seen
  float ringlets = 1.0 + 0.06 * smoothstep(20.0, 70.0, across.w) * sin(37.0 * radius) * sin(23.0 * radius + 1.0);
  vec4 ring = vec4(themed(RING * ringlets * max(sunlit * face, 0.5 * look.y)), 1.0) * stopped;
  gl_FragData[0] = view.w * (depth < 0.0 ? ring + ball * (1.0 - ring.a) : ball + ring * (1.0 - ball.a));
}
