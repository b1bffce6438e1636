//go:build picture

package acceptance

import (
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
)

// TestStudioPicture writes the manual's picture of the studio.
func TestStudioPicture(t *testing.T) {
	p := openTimingIn(t, newBrowser(t, withWebGL), "pip.glb", testdataFile("pip.glb"))
	p.press("m") // until all is set, as drawing is slow without a graphics card
	p.loadRecipe(`{"version": 1, "trim": ":60f", "pin": ["15f=20f", "45f=43f"],
		"spans": [{"profile": [0, 1, 1]}, {"profile": [1, 1.5, 1.3, 1]}, {"profile": [1, 1.4, 0]}]}`)
	p.enter(".counter", "30")
	p.press("]c") // which fits the view anew, at the next repaint
	p.focus("#line-test")
	p.press("a+")
	p.click("#save")
	p.act(chromedp.MouseEvent(chromedp.MouseMoved, 0, 0), chromedp.EmulateViewport(1280, 720, chromedp.EmulateScale(1.5)))
	call[bool](t, p.browser, `() => !document.activeElement.blur()`)
	p.press("m")
	if _, count := p.modelColour(); count < 5000 {
		t.Fatalf("the robot has %v pixels", count)
	}
	writeFile(t, filepath.Join(moduleRoot, "docs", "images", "studio.png"), must(chromedp.Run(p, chromedp.CaptureScreenshot())))
}
