package acceptance

import (
	"fmt"
	"image/color"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// modelColour returns the mean of the model's opaque pixels, and their count.
func (p timingPage) modelColour() (mean [3]float64, count float64) {
	picture := decodePicture(p.picture("#model"))
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if c := color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA); c.A == 255 {
				mean, count = [3]float64{mean[0] + float64(c.R), mean[1] + float64(c.G), mean[2] + float64(c.B)}, count+1
			}
		}
	}
	return [3]float64{mean[0] / count, mean[1] / count, mean[2] / count}, count
}

func TestStudioPaintsAModelAndSurvivesALostContext(t *testing.T) {
	const name = `<img src=x onerror=alert(1)>`
	p := openTimingIn(t, newBrowser(t, withWebGL), "bounce.gltf", withCamera(fixture("bounce.gltf"), name, "perspective", [3]float64{1.5, 0.7, 0}, 3))
	p.press("gnv")
	if p.wantText("#camera", name); p.count("img[src=x]") > 0 {
		t.Error("a camera's name was taken for markup")
	}
	first, _ := p.modelColour()
	p.press(kb.End)
	if last, count := p.modelColour(); count < 50 || first[0] < first[2]+15 || last[2] < last[0]+15 {
		t.Errorf("the ball turns from red to blue, but the model goes from %v to %v in %v pixels", first, last, count)
	}

	model, lines := p.picture("#model"), p.picture("#line-test")
	context := func(method, event string) {
		call[bool](t, p.browser, `(method, event) => new Promise((resolve) => {
			const canvas = document.querySelector("#model");
			canvas.addEventListener(event, () => resolve(true));
			(window.loser ??= canvas.getContext("webgl2").getExtension("WEBGL_lose_context"))[method]();
		})`, method, event)
		p.act()
	}
	context("loseContext", "webglcontextlost")
	if p.wantText("#view-note", "not drawn"); p.picture("#line-test") == lines {
		t.Error("the line test does not take the model's place")
	}
	context("restoreContext", "webglcontextrestored")
	if p.text("#view-note") != "" || p.picture("#model") != model || p.picture("#line-test") != lines {
		t.Error("the model does not come back as it was")
	}
}

func TestStudioSaysWhyItShowsALineTest(t *testing.T) {
	b := newBrowser(t)
	b.do(t, chromedp.Navigate("about:blank"))
	draco := strings.NewReplacer(`"attributes":`, `"extensions": {"KHR_draco_mesh_compression": {}}, "attributes":`, `"POSITION": `, `"POSITION": 90`)
	for reason, content := range map[string]string{"no WebGL 2": string(testdataFile("bounce.gltf")), "Draco": draco.Replace(string(testdataFile("bounce.gltf")))} {
		t.Run(reason, func(t *testing.T) {
			p := openTimingIn(t, b, "bounce.gltf", []byte(content))
			p.press("gnt")
			first := p.picture("#line-test")
			p.enter(".counter", "20")
			if p.wantText("#view-note", reason); p.picture("#line-test") == first {
				t.Error("nothing moves")
			}
		})
	}
}

func TestStudioShowsADrawingThatRunsAndFetchesNothing(t *testing.T) {
	var connections atomic.Int32
	bait := httptest.NewUnstartedServer(http.NotFoundHandler())
	bait.Config.ConnState = func(net.Conn, http.ConnState) { connections.Add(1) }
	bait.Start()
	defer bait.Close()
	p := openTiming(t, "art.svg", []byte(strings.ReplaceAll(`<?xml-stylesheet href="BAIT/sheet.css"?>
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100" onload="top.ran = 1">
  <style>@import url(BAIT/more.css); @keyframes slide { to { transform: translateX(80px) } } #css { animation: slide 2s linear; fill: url(BAIT/paint.svg#a) red }</style>
  <script>top.ran = 1</script><script href="BAIT/script.js"/>
  <image href="BAIT/image.png" width="9" height="9" onerror="top.ran = 1"><set attributeName="href" to="BAIT/later.png" begin="1s" dur="1s"/></image>
  <use href="BAIT/other.svg#a"/>
  <foreignObject width="9" height="9"><div xmlns="http://www.w3.org/1999/xhtml">
    <link rel="preconnect" href="BAIT"/><meta http-equiv="refresh" content="0;url=BAIT"/><iframe src="BAIT/frame"/><img src="BAIT/img.png"/>
  </div></foreignObject>
  <rect id="smil" width="10" height="10"><animate attributeName="x" from="0" to="160" dur="4s" onbegin="top.ran = 1"/></rect>
  <rect id="css" y="50" width="10" height="10"/>
</svg>`, "BAIT", bait.URL+"/bait")))
	p.enter("#speed", "2")
	for _, frame := range []float64{45, 15, 6} { // back from past the end of the CSS animation
		p.enter(".counter", fmt.Sprint(frame))
		got := call[[]float64](t, p.browser, `() => [0, 1].flatMap((i) => {
			const paper = document.querySelectorAll("#art iframe")[i].contentDocument;
			return ["smil", "css"].map((id) => (200 * paper.getElementById(id).getBoundingClientRect().x) / paper.defaultView.innerWidth);
		})`)
		for i, seconds := range []float64{frame / 15, frame / 15, frame / 30, frame / 30} { // the result, and the ghost
			want := 40 * seconds
			if i%2 == 1 && seconds > 2 {
				want = 0
			}
			if math.Abs(got[i]-want) > 0.5 {
				t.Errorf("at frame %v the squares are at %v; want %v for number %d", frame, got, want, i)
			}
		}
	}
	p.loadRecipe(`{"version": 1, "split": ["late=3s:4s"]}`)
	p.choose("#clip", "0")
	p.press(kb.Home)
	if x := call[float64](t, p.browser, `() => document.querySelector("#art iframe").contentDocument.getElementById("smil").x.animVal.value`); math.Abs(x-120) > 0.5 {
		t.Errorf("a part that starts at 3 s shows the square at %v, want 120", x)
	}
	p.wantText("#view-note", "links to are not shown")
	if call[bool](t, p.browser, `() => "ran" in window`) || connections.Load() > 0 {
		t.Errorf("the drawing ran a script, or made %d connections", connections.Load())
	}
}

func TestStudioAimsAnFBXCameraAtAClearCube(t *testing.T) {
	const node = "Model: %d, \"Model::%s\", %q {\nProperties70: {\nP: \"Lcl Translation\", \"Lcl Translation\", \"\", \"A\",%s\n}\n}\n"
	p := openTimingIn(t, newBrowser(t, withWebGL), "aim.fbx", []byte(strings.NewReplacer(
		"Objects:  {", "Objects:  {\n"+fmt.Sprintf(node, 1, "Shot", "Camera", "4,3,5")+fmt.Sprintf(node, 2, "Aim", "Null", "0,0,0"),
		"Connections:  {", "Connections:  {\nC: \"OO\",1,0\nC: \"OO\",2,0\nC: \"OP\",2,1, \"LookAtProperty\"",
		`P: "Opacity", "double", "Number", "",1`, `P: "Opacity", "double", "Number", "",0.25`,
	).Replace(string(studioCorpusFile(t, "fbx/maya_material_colour_7700_ascii.fbx")))))
	p.press("v")
	if alpha := p.middleColour().A; alpha < 60 || alpha > 115 { // of one face, or of two
		t.Errorf("the middle of the picture has an alpha of %d, want that of a cube that is a quarter opaque", alpha)
	}
}

// Every node of the file has keys, and the one that moves starts behind a panel.
func TestStudioShowsWhatMovesThroughScenery(t *testing.T) {
	p := openTimingIn(t, newBrowser(t, withWebGL), "buttons.fbx", studioCorpusFile(t, "fbx/modo_buttons_7400_binary.fbx"))
	p.press("gn")
	if c := p.middleColour(); int(c.B) < int(c.R)+40 {
		t.Errorf("the hidden button shows as %v, want it blue", c)
	}
}

func (p timingPage) middleColour() color.NRGBA {
	picture := decodePicture(p.picture("#model"))
	return color.NRGBAModel.Convert(picture.At(picture.Bounds().Dx()/2, picture.Bounds().Dy()/2)).(color.NRGBA)
}
