// Package acceptance holds the black-box tests of the taper binary.
//
// The tests import nothing of the product. They build cmd/taper, run it on
// the files in testdata and in the corpus, and judge what it writes with
// readers, players and shapes of their own, written from the format
// specifications and the design. The folder judges adds two outside opinions:
// the Khronos validator and three.js.
//
// Two variables steer a run:
//
//	TAPER_CORPUS       a folder of public glTF and BVH files; without it only testdata is used
//	TAPER_REQUIRE_ALL  when 1, a missing corpus or tool fails a test instead of skipping it
//
// The outside judges need Node.js and "npm install" in the folder judges.
package acceptance
