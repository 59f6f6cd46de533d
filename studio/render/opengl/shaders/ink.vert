//VTK::System::Dec
//VTK::CustomUniforms::Dec
// Vertices arrive in pixels from the top left corner, already projected.
in vec4 vertexMC;
in vec4 inkColour;
in vec4 inkShape;
out vec4 colour;
out vec4 shape;

void main() {
  colour = inkColour;
  shape = inkShape;
  gl_Position = vec4((vertexMC.xy - frameCorner) * 2.0 / framePixels - 1.0, 0.0, 1.0);
}
