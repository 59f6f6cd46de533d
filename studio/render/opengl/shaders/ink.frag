//VTK::System::Dec
//VTK::Output::Dec
// shape.xy is the offset in pixels from a line's spine or a dot's centre, and shape.z the radius.
// shape.w is 0 for a crisp edge. Above 0 it is how sharply a glow peaks, and toward -1 it widens the edge.
// The colour is premultiplied.
in vec4 colour;
in vec4 shape;

void main() {
  float r2 = dot(shape.xy, shape.xy);
  float q = min(r2 / (shape.z * shape.z), 1.0);
  float glow = (1.0 - q) * (1.0 - q) / (1.0 + shape.w * q);
  float edge = clamp((shape.z + 0.5 - sqrt(r2)) * (1.0 + shape.w), 0.0, 1.0);
  gl_FragData[0] = colour * (shape.w > 0.0 ? glow : shape.w < 0.0 ? edge * edge : edge);
}
