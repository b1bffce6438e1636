package studio

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/taper/taper/internal/run/settings"
)

func TestTheServerAnswersOnlyItsOwnPage(t *testing.T) {
	s := opened(t, fixture("walk.bvh"))
	address, err := s.Listen(0)
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = s.Serve() }()
	defer s.Close()
	own, _ := url.Parse(address)
	if own.Hostname() != "127.0.0.1" || len(own.Path) < 22 {
		t.Fatalf("the address is %s", address)
	}
	root, save := "http://"+own.Host, `{"state":{"clips":[{}]}}`
	for _, c := range []struct {
		what, method, url, host, origin, body string
		want                                  int
	}{
		{"the page", "GET", address, "", "", "", 200},
		{"the page by name", "GET", address, "localhost:" + own.Port(), "", "", 200},
		{"a call", "POST", address + "api/session", "", root, "{}", 200},
		{"no token", "GET", root + "/", "", "", "", 403},
		{"a wrong token", "POST", root + "/" + strings.Repeat("A", len(own.Path)-2) + "/api/save", "", "", save, 403},
		{"another host", "POST", address + "api/save", "studio.example:" + own.Port(), "", save, 403},
		{"another origin", "POST", address + "api/save", "", "http://127.0.0.1:1", save, 403},
		{"a hidden origin", "POST", address + "api/save", "", "null", save, 403},
		{"a call by GET", "GET", address + "api/save", "", "", "", 404},
		{"a file outside the page", "GET", address + "../server.go", "", "", "", 404},
		{"a huge request", "POST", address + "api/save", "", "", save + strings.Repeat(" ", mostRequestBytes), 413},
		{"nonsense", "POST", address + "api/save", "", "", "[", 422},
		{"an output of its own choosing", "POST", address + "api/save", "", "", `{"state":{"file":{"output":"x.bvh"},"clips":[{}]}}`, 422},
		{"the model", "POST", address + "api/model", "", root, `{"draws":true}`, 200},
		{"the model without a token", "POST", root + "/api/model", "", "", "{}", 403},
		{"the model for another origin", "POST", address + "api/model", "", "null", "{}", 403},
		{"the model by GET", "GET", address + "api/model", "", "", "", 404},
		{"poses for another host", "POST", address + "api/poses", "studio.example:" + own.Port(), "", save, 403},
		{"poses of no clip", "POST", address + "api/poses", "", "", `{"state":{"clips":[{}]},"clip":1}`, 422},
		{"the paper", "GET", address + paper, "", "", "", 200},
		{"the paper without a token", "GET", root + "/" + paper, "", "", "", 403},
		{"the paper for another host", "GET", address + paper, "studio.example:" + own.Port(), "", "", 403},
	} {
		request, _ := http.NewRequest(c.method, c.url, strings.NewReader(c.body))
		if request.Host = c.host; c.origin != "" {
			request.Header.Set("Origin", c.origin)
		}
		response, err := (&http.Client{Transport: &http.Transport{}}).Do(request)
		if err != nil {
			t.Fatal(c.what, err)
		}
		body, _ := io.ReadAll(response.Body)
		if response.Body.Close(); response.StatusCode != c.want {
			t.Errorf("%s: status %d, want %d: %.80s", c.what, response.StatusCode, c.want, body)
		}
	}
	for name := range s.routes {
		for _, c := range [][2]string{{root + "/api/" + name, ""}, {address + "api/" + name, "null"}} {
			request, answer := httptest.NewRequest("POST", c[0], strings.NewReader(save)), httptest.NewRecorder()
			request.Header.Set("Origin", c[1])
			if s.ServeHTTP(answer, request); answer.Code != 403 {
				t.Errorf("%s from origin %q: status %d", c[0], c[1], answer.Code)
			}
		}
	}
	if written, _ := os.ReadDir(filepath.Dir(s.Writes[0])); len(written) > 0 {
		t.Errorf("a refused request wrote %v", written)
	}
}

func TestOutputsAreNewNamesAndNeverInputs(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(fixture(""))); err != nil || os.WriteFile(filepath.Join(dir, "bounce-retimed.gltf"), nil, 0o644) != nil {
		t.Fatal("cannot set up", err)
	}
	c := Config{Input: filepath.Join(dir, "bounce.gltf"), Settings: &settings.Stack{}}
	s, err := Open(c)
	if err != nil || filepath.Base(s.Writes[0]) != "bounce-retimed-2.gltf" || filepath.Base(s.Writes[1]) != "bounce-retimed-2.json" {
		t.Errorf("got %v, %v", s, err)
	}
	c.RecipeOut = filepath.Join(dir, "bounce.bin")
	if _, err := Open(c); err == nil || !strings.Contains(err.Error(), "would be lost") {
		t.Errorf("got %v", err)
	}
}

func TestQuotedWordsReachAShellAsTheyAre(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no POSIX shell")
	}
	for _, word := range []string{"plain.glb", "", "two words", "it's", `$(echo no) "x" \ * ~ #`, "a;b&c|d\n`e`", "=x", "cubic-bezier(0,1,1,0)"} {
		if got, err := exec.Command(shell, "-c", "printf %s "+quote(word, false)).Output(); err != nil || string(got) != word {
			t.Errorf("%q arrives as %q (%v)", word, got, err)
		}
	}
	if got := quote("1,2 it's $x", true); got != `'1,2 it''s $x'` {
		t.Errorf("for PowerShell: %s", got)
	}
}
