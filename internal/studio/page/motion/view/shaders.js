// The programs that draw a model: lit, or as a flat silhouette.

/** A texture of numbers is this wide. */
export const rowLength = 2048;
/** Only so many morphs count at once: the strongest. */
export const mostMorphs = 64;

const vertex = `
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec4 colour;
layout(location = 4) in vec4 joints;
layout(location = 5) in vec4 weights;
layout(location = 6) in vec4 moreJoints;
layout(location = 7) in vec4 moreWeights;
uniform highp sampler2D bones, morphs;
uniform mat4 view, projection;
uniform mat3 mapping;
uniform int firstBone, morphCount, vertexCount;
uniform vec2 morphWeights[${mostMorphs}];
out vec3 place, facing;
out vec2 spot;
out vec4 tint;

vec4 entry(sampler2D list, int i) { return texelFetch(list, ivec2(i % ${rowLength}, i / ${rowLength}), 0); }

mat3x4 pull(vec4 which, vec4 shares) {
  mat3x4 rows = mat3x4(0);
  for (int i = 0; i < 4 && shares[i] > 0.; i++) {
    int at = 3 * (firstBone + int(which[i]));
    rows += shares[i] * mat3x4(entry(bones, at), entry(bones, at + 1), entry(bones, at + 2));
  }
  return rows;
}

void main() {
  vec3 p = position, n = normal == vec3(0) ? normal : normalize(normal);
  for (int i = 0; i < morphCount; i++) {
    int at = 2 * (int(morphWeights[i].x) * vertexCount + gl_VertexID);
    p += morphWeights[i].y * entry(morphs, at).xyz;
    if (normal != vec3(0)) n += morphWeights[i].y * entry(morphs, at + 1).xyz;
  }
  mat3x4 rows = (pull(joints, weights) + pull(moreJoints, moreWeights)) / dot(weights + moreWeights, vec4(1));
  place = (view * vec4(vec4(p, 1) * rows, 1)).xyz;
  mat3 m = mat3(rows);
  m /= length(m[0]) + length(m[1]) + length(m[2]) + 1e-30;
  facing = mat3(view) * (n * mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])));
  spot = (mapping * vec3(uv, 1)).xy;
  tint = colour;
  gl_Position = projection * vec4(place, 1);
}`;

const fragment = `
uniform sampler2D picture, glowPicture;
uniform vec4 paint, ink;
uniform vec3 glow;
uniform float cutoff, cutaway, blends, fades;
uniform bool unlit, parallel, glows;
in vec3 place, facing;
in vec2 spot;
in vec4 tint;
out vec4 result;
`;

const flat = `
void main() {
  if (cutoff > 0. && paint.a * tint.a * textureLod(picture, spot, 0.).a < cutoff) discard;
  result = vec4(ink.rgb, 1) * ink.a;
}`;

// The lights move with the eye. Ink is what edges lean to, so that they part from the stage.
const lit = `
void main() {
  vec4 base = paint * tint * texture(picture, spot);
  vec3 face = normalize(cross(normalize(dFdx(place)), normalize(dFdy(place))));
  vec3 n = dot(facing, facing) > 1e-20 ? normalize(facing) : face, toEye = parallel ? vec3(0, 0, 1) : normalize(-place);
  if (dot(n, face) < 0.) n = -n;
  vec3 c = base.rgb;
  if (!unlit) {
    const vec3 key = normalize(vec3(0.4, 0.7, 0.6)), fill = normalize(vec3(-0.8, 0, 0.5));
    c *= mix(vec3(0.17, 0.16, 0.16), vec3(0.33, 0.35, 0.39), n.y * 0.5 + 0.5)
      + vec3(0.8, 0.77, 0.72) * max(dot(n, key), 0.) + vec3(0.14, 0.16, 0.2) * max(dot(n, fill), 0.);
    c += 0.07 * pow(max(dot(n, normalize(key + toEye)), 0.), 28.);
    c = mix(c, ink.rgb, ink.a * pow(1. - clamp(dot(n, toEye), 0., 1.), 4.));
  }
  if (glows) c += glow * texture(glowPicture, spot).rgb;
  if (base.a < cutoff || -place.z < cutaway) discard;
  c = clamp(c, 0., 1.);
  result = vec4(mix(12.92 * c, 1.055 * pow(c, vec3(1. / 2.4)) - 0.055, step(0.0031308, c)), 1) * clamp(mix(fades, base.a, blends), 0., 1.);
}`;

/** @typedef {{program: WebGLProgram, at: Record<string, WebGLUniformLocation | null>}} Program */

/** @param {WebGL2RenderingContext} gl @returns {{lit: Program, flat: Program}} */
export const programs = (gl) => ({ lit: link(gl, lit), flat: link(gl, flat) });

/** @param {WebGL2RenderingContext} gl @param {string} main @returns {Program} */
function link(gl, main) {
  const program = gl.createProgram();
  for (const [kind, source] of new Map([[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment + main]])) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
    gl.shaderSource(shader, `#version 300 es\nprecision highp float;\nprecision highp int;\n${source}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`the graphics driver refuses its programs: ${gl.getProgramInfoLog(program)}`);
  /** @type {Program["at"]} */
  const at = {};
  for (const [, names] of (vertex + fragment).matchAll(/uniform (?:highp )?\w+ ([\w, ]+)/g)) {
    for (const name of names.split(", ")) at[name] = gl.getUniformLocation(program, name);
  }
  gl.useProgram(program);
  ["picture", "glowPicture", "morphs", "bones"].forEach((name, unit) => gl.uniform1i(at[name], unit));
  return { program, at };
}
