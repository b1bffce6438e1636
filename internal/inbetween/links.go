package inbetween

import (
	"encoding/base64"
	"net/url"
	"path/filepath"
	"strings"
	"sync"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/inbetween/raster"
)

// A linker gives an image's link as an output must have it.
type linker func(link string) string

func asWritten(link string) string { return link }

// linksFrom keeps the links to files right for an SVG that is written at a path.
func (s *Drawings) linksFrom(path string) linker {
	way, err := filepath.Rel(files.Resolve(filepath.Dir(path)), files.Resolve(s.Folder))
	if s.Folder == "" || err != nil || way == "." {
		return asWritten
	}
	return func(link string) string {
		if first, _, _ := strings.Cut(link, "/"); first == "" || first[0] == '#' || strings.Contains(first, ":") {
			return link
		}
		return (&url.URL{Path: filepath.ToSlash(way) + "/"}).String() + link
	}
}

// embedded puts the files beside the drawing into their links, for a picture that may load nothing.
func (s *Drawings) embedded() linker {
	var known sync.Map
	return func(link string) string {
		if strings.HasPrefix(link, "data:") {
			return link
		} else if text, ok := known.Load(link); ok {
			return text.(string)
		}
		text, kind := link, "png" // browsers tell the kinds of bitmap apart themselves
		if strings.EqualFold(filepath.Ext(link), ".svg") {
			kind = "svg+xml"
		}
		if data, err := raster.Linked(link, s.Folder); err == nil {
			text = "data:image/" + kind + ";base64," + base64.StdEncoding.EncodeToString(data)
		}
		known.Store(link, text)
		return text
	}
}
