//VTK::System::Dec
//VTK::CustomUniforms::Dec
// Vertices arrive in pixels from the top left corner. globe.frag says what the attributes hold.
in vec4 vertexMC;
in vec4 globeAcross;
in vec4 globeView;
in vec4 globeSun;
in vec4 globeTile;
in vec4 globeLook;
in vec4 globeShadow;
in vec4 globeTint;
out vec4 across;
flat out vec4 view;
flat out vec4 sun;
flat out vec4 tile;
flat out vec4 look;
flat out vec4 shadow;
flat out vec4 tint;

void main() {
  across = globeAcross;
  view = globeView;
  sun = globeSun;
  tile = globeTile;
  look = globeLook;
  shadow = globeShadow;
  tint = globeTint;
  gl_Position = vec4((vertexMC.xy - frameCorner) * 2.0 / framePixels - 1.0, 0.0, 1.0);
}
