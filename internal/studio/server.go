// Package studio serves the page on which timing is shaped by hand. The page only
// draws and edits a recipe; all timing comes from the code that taper retime runs.
// Its routes are private to the page.
package studio

import (
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"path"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/taper/taper/internal/base/fault"
)

//go:embed page
var page embed.FS

// mostRequestBytes is far more than any recipe needs.
const mostRequestBytes = 1 << 20

// A route answers one request of the page. The body is JSON.
type route func(body []byte) (any, error)

// handle makes a route of a function that takes the request as a value.
func handle[Request any](answer func(Request) (any, error)) route {
	return func(body []byte) (any, error) {
		var request Request
		if err := json.Unmarshal(body, &request); err != nil {
			return nil, fmt.Errorf("the request is not understood: %w", err)
		}
		return answer(request)
	}
}

// A Server is the studio for one file.
type Server struct {
	// Writes are all the files that it may write, sidecars and their record aside.
	Writes []string
	// Earlier take their place if the user goes on from saved work, where there is some.
	Earlier  []string
	Warnings []string

	index  string // the page's file
	routes map[string]route
	// busy lets one request at a time at the file, which bounds the memory too.
	busy sync.Mutex

	listener net.Listener
	token    string
}

// Listen takes a port of 127.0.0.1, or a free one for 0, and returns the page's address.
func (s *Server) Listen(port int) (address string, err error) {
	if s.listener, err = net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(port)); err != nil {
		return "", fmt.Errorf("cannot listen on port %d: %w; choose another with --port, or leave it out", port, errors.Unwrap(err))
	}
	s.token = rand.Text()
	return "http://" + s.listener.Addr().String() + "/" + s.token + "/", nil
}

// Serve answers until the listener is closed.
func (s *Server) Serve() error {
	server := http.Server{Handler: s, ReadTimeout: 30 * time.Second, MaxHeaderBytes: 64 << 10}
	return server.Serve(s.listener)
}

// Close stops the server.
func (s *Server) Close() error { return s.listener.Close() }

// mediaTypes are not left to the system, since Windows may call scripts plain text.
var mediaTypes = map[string]string{".html": "text/html; charset=utf-8", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for name, value := range map[string]string{
		"Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' blob: data:; " +
			"frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
		"Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store", "Cross-Origin-Resource-Policy": "same-origin",
	} {
		w.Header().Set(name, value)
	}
	// The host defeats DNS rebinding; the origin, other pages; the token, other users.
	host, origin := s.listener.Addr().String(), r.Header.Get("Origin")
	token, rest, slashed := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	if r.Host != host && r.Host != strings.Replace(host, "127.0.0.1", "localhost", 1) || origin != "" && origin != "http://"+r.Host ||
		!slashed || subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1 {
		http.Error(w, "Open the whole address that taper studio printed.", http.StatusForbidden)
		return
	}
	if name, isCall := strings.CutPrefix(rest, "api/"); isCall && r.Method == http.MethodPost && s.routes[name] != nil {
		s.call(w, r, s.routes[name])
		return
	}
	if rest == "" {
		rest = s.index
	}
	data, err := page.ReadFile("page/" + rest)
	if err != nil || r.Method != http.MethodGet || mediaTypes[path.Ext(rest)] == "" {
		http.NotFound(w, r)
		return
	}
	if rest == paper {
		w.Header().Set("Content-Security-Policy", paperPolicy)
	} else if path.Ext(rest) == ".html" {
		data = withHeader(rest, data)
	}
	w.Header().Set("Content-Type", mediaTypes[path.Ext(rest)])
	_, _ = w.Write(data) // the page has gone
}

func (s *Server) call(w http.ResponseWriter, r *http.Request, answer route) {
	status := http.StatusRequestEntityTooLarge
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, mostRequestBytes))
	if err == nil {
		status = http.StatusUnprocessableEntity
		body, err = s.answer(answer, body)
	}
	if err == nil {
		status = http.StatusOK
	} else {
		asked, _ := errors.AsType[*question](err)
		body, _ = json.Marshal(map[string]any{"error": inPageWords(err.Error()), "question": asked}) // text always can be
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", strconv.Itoa(len(body))) // so the page need not wait for a last chunk
	w.WriteHeader(status)
	_, _ = w.Write(body) // the page has gone
}

func (s *Server) answer(answer route, request []byte) (body []byte, err error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	defer fault.Recover(&err)
	result, err := answer(request)
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}
