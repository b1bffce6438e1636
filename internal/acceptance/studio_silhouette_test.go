package acceptance

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"image"
	"image/png"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

type jsonObject = map[string]any

// withCamera returns a glTF as one text, with a camera that looks down on a point from its front left.
// The camera's lens widens by half in the first second of every clip.
func withCamera(path, name, kind string, at [3]float64, size float64) []byte {
	text, bin := must(os.ReadFile(path)), []byte(nil)
	if strings.HasSuffix(path, ".glb") {
		text, bin, _ = splitGLB(text)
	}
	var root jsonObject
	must(0, json.Unmarshal(text, &root))
	add := func(holder jsonObject, list string, item any) int {
		items, _ := holder[list].([]any)
		holder[list] = append(items, item)
		return len(items)
	}
	embed := func(data []byte) string {
		return "data:application/octet-stream;base64," + base64.StdEncoding.EncodeToString(data)
	}
	for _, list := range []string{"buffers", "images"} {
		items, _ := root[list].([]any)
		for _, item := range items {
			if uri, named := item.(jsonObject)["uri"].(string); named {
				item.(jsonObject)["uri"] = embed(must(os.ReadFile(filepath.Join(filepath.Dir(path), uri))))
			} else if list == "buffers" {
				item.(jsonObject)["uri"] = embed(bin)
			}
		}
	}
	lens, driven, from := jsonObject{"yfov": 0.5, "znear": size / 10}, "yfov", 0.5
	if kind == "orthographic" {
		lens, driven, from = jsonObject{"xmag": 2 * size, "ymag": 0.6 * size, "znear": size / 10, "zfar": 5 * size}, "ymag", 0.6*size
	}
	const yaw, pitch = 0.9, -0.3
	sy, cy, sp, cp := math.Sin(yaw/2), math.Cos(yaw/2), math.Sin(pitch/2), math.Cos(pitch/2)
	far := 2.4 * size
	node := add(root, "nodes", jsonObject{
		"name": name, "camera": add(root, "cameras", jsonObject{"type": kind, kind: lens}), "rotation": []float64{cy * sp, sy * cp, -sy * sp, cy * cp},
		"translation": []float64{at[0] + far*math.Sin(yaw)*math.Cos(pitch), at[1] - far*math.Sin(pitch), at[2] + far*math.Cos(yaw)*math.Cos(pitch)},
	})
	add(root["scenes"].([]any)[0].(jsonObject), "nodes", node)

	var keys []byte
	for _, x := range []float64{0, 1, from, 1.5 * from} {
		bits := math.Float32bits(float32(x))
		keys = append(keys, byte(bits), byte(bits>>8), byte(bits>>16), byte(bits>>24))
	}
	view := add(root, "bufferViews", jsonObject{"buffer": add(root, "buffers", jsonObject{"uri": embed(keys), "byteLength": 16}), "byteLength": 16})
	times := add(root, "accessors", jsonObject{"bufferView": view, "componentType": 5126, "type": "SCALAR", "count": 2, "min": []int{0}, "max": []int{1}})
	values := add(root, "accessors", jsonObject{"bufferView": view, "byteOffset": 8, "componentType": 5126, "type": "SCALAR", "count": 2})
	for _, clip := range root["animations"].([]any) {
		add(clip.(jsonObject), "channels", jsonObject{
			"sampler": add(clip.(jsonObject), "samplers", jsonObject{"input": times, "output": values}),
			"target":  jsonObject{"path": "pointer", "extensions": jsonObject{"KHR_animation_pointer": jsonObject{"pointer": "/cameras/0/" + kind + "/" + driven}}},
		})
	}
	if !bytes.Contains(text, []byte("KHR_animation_pointer")) {
		add(root, "extensionsUsed", "KHR_animation_pointer")
	}
	return must(json.Marshal(root))
}

func decodePicture(url string) image.Image {
	_, data, _ := strings.Cut(url, ",")
	return must(png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(data))))
}

// silhouetteOverlap returns the pixels that are in both of two silhouettes, over those that are in either.
func silhouetteOverlap(a, b image.Image) float64 {
	var both, either float64
	for y := range a.Bounds().Dy() {
		for x := range a.Bounds().Dx() {
			_, _, _, inA := a.At(x, y).RGBA()
			_, _, _, inB := b.At(x, y).RGBA()
			both, either = both+float64(min(inA, inB)>>15), either+float64(max(inA, inB)>>15)
		}
	}
	return both / either
}

// renderInThreeJS draws a file at some times. three.js plays no pointers, so the lens is read from its sampler here.
const renderInThreeJS = `async (text, clip, times, width, height) => {
	const THREE = await import("three"), { GLTFLoader } = await import("/three/examples/jsm/loaders/GLTFLoader.js");
	const json = JSON.parse(text), { channels, samplers } = json.animations[clip];
	const lens = samplers[channels.splice(channels.findIndex((c) => c.target.extensions?.KHR_animation_pointer.pointer.startsWith("/cameras")), 1)[0].sampler];
	const { scene, cameras: [camera], animations, parser } = await new GLTFLoader().parseAsync(JSON.stringify(json), "");
	const [keys, values] = await Promise.all([lens.input, lens.output].map(async (i) => (await parser.getDependency("accessor", i)).array));
	if (lens.interpolation && lens.interpolation !== "LINEAR") throw new Error("the lens is " + lens.interpolation);
	const renderer = (window.renderer ??= new THREE.WebGLRenderer({ alpha: true, antialias: true })), mixer = new THREE.AnimationMixer(scene);
	renderer.setSize(width, height);
	scene.traverse((o) => o.isMesh && Object.assign(o, { frustumCulled: false, material: new THREE.MeshBasicMaterial({ side: o.material.side }) }));
	mixer.clipAction(animations[clip]).play();
	return times.map((time) => {
		mixer.setTime(time);
		const [value] = new THREE.LinearInterpolant(keys, values, 1).evaluate(time), half = value * Math.max(1, camera.right / value / (width / height));
		const top = camera.isPerspectiveCamera ? 0 : half, across = (top * width) / height, seen = camera.clone();
		Object.assign(seen, top ? { top, bottom: -top, left: -across, right: across } : { fov: (value * 180) / Math.PI, aspect: width / height }).updateProjectionMatrix();
		renderer.render(scene, seen);
		return renderer.domElement.toDataURL();
	});
}`

func TestStudioDrawsWhatThreeJSDrawsOfTheSavedFile(t *testing.T) {
	needJudges(t)
	corpus(t)
	mux := http.NewServeMux()
	mux.Handle("/three/", http.FileServer(http.Dir(filepath.Join("judges", "node_modules"))))
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><script type="importmap">{"imports": {"three": "/three/build/three.module.js"}}</script>`)
	})
	server, judge, studio := httptest.NewServer(mux), newBrowser(t, withWebGL), newBrowser(t, withWebGL)
	defer server.Close()
	judge.do(t, chromedp.Navigate(server.URL))
	studio.do(t, chromedp.Navigate("about:blank"))
	for _, c := range []struct {
		name, path, kind, recipe string
		clip                     int
		at                       [3]float64
		size                     float64
	}{
		{"fox", "khronos_Fox/Fox.gltf", "perspective", `"profile": [1, 4, 1]`, 2, [3]float64{0, 35, -10}, 120},
		{"robot", "fbx2gltf_RobotExpressive.glb", "perspective", `"ease": "sine-in-out", "reverse": true`, 0, [3]float64{0, 2.3, 0}, 5},
		{"robot in a cycle", "fbx2gltf_RobotExpressive.glb", "perspective", `"trim": ":0.6s", "loop": true`, 6, [3]float64{0, 2.3, 0}, 5},
		{"heart", "microsoft_emoji_heart.glb", "perspective", `"accel": 0.3`, 0, [3]float64{0, 0.034, 0}, 0.06},
		{"morph cube", "khronos_AnimatedMorphCube/AnimatedMorphCube.gltf", "orthographic", `"profile": [3, 1]`, 0, [3]float64{}, 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			recipe := filepath.Join(t.TempDir(), "timing.json")
			writeFile(t, recipe, []byte(`{"version": 1, "clip": "`+strconv.Itoa(c.clip)+`", "duration": "2s", "fps": 30, `+c.recipe+`}`))
			p := openTimingIn(t, studio, "in.gltf", withCamera(inCorpus(t, "gltf/"+c.path), "shot", c.kind, c.at, c.size), "--recipe", recipe)
			p.press("gnv")
			p.click("#save")
			var drawn []image.Image
			var times []float64
			for _, frame := range []int{7, 22, 38, 55} {
				p.enter(".counter", strconv.Itoa(frame))
				drawn, times = append(drawn, decodePicture(p.picture("#model"))), append(times, float64(frame)/30)
			}
			size, saved := drawn[0].Bounds().Size(), string(must(os.ReadFile(p.path("in-retimed.gltf"))))
			for i, picture := range call[[]string](t, judge, renderInThreeJS, saved, c.clip, times, size.X, size.Y) {
				want := decodePicture(picture)
				got, other := silhouetteOverlap(drawn[i], want), silhouetteOverlap(drawn[(i+2)%4], want)
				if t.Logf("at %.2f s: %.4f, and %.4f for another frame", times[i], got, other); !(got >= 0.97 && other < 0.97) {
					t.Error("want 0.97 or more, and only for the same frame")
				}
			}
		})
	}
}
