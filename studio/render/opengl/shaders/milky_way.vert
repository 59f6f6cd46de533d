//VTK::System::Dec
//VTK::CustomUniforms::Dec
// All directions are in galactic axes. lens holds the pixel of its axis, the focal length in pixels, and 0 for a
// pinhole or 0.5 for a stereographic chart.
in vec4 vertexMC;  // a place in the photograph
out vec2 texel;
out vec3 chord;    // from the nadir, in axes that make the Earth a sphere

void main() {
  float lon = 6.2831853 * fract(vertexMC.x), lat = reach * (1.0 - 2.0 * vertexMC.y);
  vec3 d = vec3(cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat));
  texel = vertexMC.xy;
  chord = normalize(d + pole * dot(pole, d)) - nadir;
  float depth = mix(dot(lensZ, d), 1.0, lens.w);
  vec2 pixel = (lens.xy - frameCorner) * depth + lens.z * vec2(dot(lensX, d), dot(lensY, d));
  gl_Position = vec4(pixel * 2.0 / framePixels - depth, 0.0, depth);
}
