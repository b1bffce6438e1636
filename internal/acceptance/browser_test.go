package acceptance

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// A browser is one tab of a headless Chromium, which lasts as long as its test.
type browser struct{ context.Context }

// newBrowser has no WebGL, which costs much without a graphics card, unless it is given withWebGL.
func newBrowser(t testing.TB, more ...chromedp.ExecAllocatorOption) browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(needTool(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(2*time.Minute))
	options = append(append(options, chromedp.Flag("disable-3d-apis", true)), more...)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	limited, cancel := context.WithTimeout(context.Background(), 8*time.Minute)
	t.Cleanup(cancel)
	allocator, release := chromedp.NewExecAllocator(limited, options...)
	t.Cleanup(release)
	tab, shut := chromedp.NewContext(allocator)
	t.Cleanup(shut)
	return browser{tab}
}

func withWebGL(a *chromedp.ExecAllocator) {
	chromedp.Flag("disable-3d-apis", false)(a)
	chromedp.Flag("enable-unsafe-swiftshader", true)(a)
}

func (b browser) do(t testing.TB, steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(b, steps...); err != nil {
		t.Fatal(err)
	}
}

func (b browser) openFile(t testing.TB, path string) {
	t.Helper()
	b.do(t, chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(must(filepath.Abs(path)))}).String()))
}

// call runs a JavaScript function in the page and returns its result.
func call[T any](t testing.TB, b browser, function string, args ...any) T {
	t.Helper()
	script := fmt.Sprintf("(%s)(...%s)", function, must(json.Marshal(append([]any{}, args...))))
	result, err := chromedp.Run(b, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		t.Fatal(err)
	}
	return result
}
