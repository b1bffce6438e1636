package gltf

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/jsontree"
)

func isData(uri string) bool { return len(uri) >= 5 && strings.EqualFold(uri[:5], "data:") }

// isRemote reports whether a URI names another machine or has a scheme other
// than file. One letter before a colon is a Windows drive.
func isRemote(uri string) bool {
	uri = strings.ReplaceAll(uri, `\`, "/")
	if len(uri) >= 7 && strings.EqualFold(uri[:7], "file://") {
		return !strings.HasPrefix(uri[7:], "/") || strings.HasPrefix(uri[7:], "//")
	}
	scheme, rest, found := strings.Cut(uri, ":")
	return strings.HasPrefix(uri, "//") || found && len(scheme) > 1 && strings.HasPrefix(rest, "//")
}

// sidecarPath returns the file that a URI names, or "" if it names none.
func (f *File) sidecarPath(uri string) string {
	if uri == "" || isData(uri) || isRemote(uri) {
		return ""
	}
	if len(uri) >= 7 && strings.EqualFold(uri[:7], "file://") {
		if uri = uri[7:]; filepath.VolumeName(uri[1:]) != "" {
			uri = uri[1:]
		}
	}
	// Some exporters do not escape, so a percent sign may be just that.
	spellings := []string{uri}
	if decoded, err := url.PathUnescape(uri); err == nil && decoded != uri {
		spellings = []string{decoded, uri}
	}
	for i, spelling := range spellings {
		if isRemote(spelling) {
			return ""
		}
		path := filepath.FromSlash(strings.ReplaceAll(spelling, `\`, "/"))
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(f.place.Path), path)
		}
		if spellings[i] = path; len(spellings) > 1 {
			if _, err := os.Stat(path); err == nil {
				return path
			}
		}
	}
	return spellings[0]
}

// A shelf holds the sidecars read so far by their resolved paths, so that a file
// named many times, in any spelling, takes memory once.
type shelf map[string][]byte

// load returns what a URI holds, and its path if it is a sidecar.
func (f *File) load(uri string, loaded shelf) (data []byte, path string, err error) {
	if isData(uri) {
		data, err = decodeData(uri)
		return data, "", err
	}
	if path = f.sidecarPath(uri); path == "" {
		return nil, "", fmt.Errorf("%s is on a network, and Taper fetches nothing; save it beside the file and change the uri", uri)
	}
	real := files.Resolve(path)
	if loaded[real] == nil {
		if loaded[real], err = files.ReadUnder(path, f.place.Allowed); err != nil {
			return nil, path, fmt.Errorf("%s: %w", path, fault.Cause(err))
		}
	}
	return loaded[real], path, nil
}

func decodeData(uri string) ([]byte, error) {
	header, payload, found := strings.Cut(uri, ",")
	if !found {
		return nil, errors.New("its data URI has no comma before the data")
	}
	payload, err := url.PathUnescape(payload)
	data := []byte(payload)
	if err == nil && strings.HasSuffix(strings.ToLower(header), ";base64") {
		if data, err = base64.StdEncoding.DecodeString(payload); err != nil {
			data, err = base64.RawStdEncoding.DecodeString(strings.NewReplacer("-", "+", "_", "/", "=", "", " ", "").Replace(payload))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("its data URI is damaged: %w", err)
	}
	return data, nil
}

func encodeData(mediaType string, content files.Content) string {
	return "data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(content.Bytes())
}

// relativeURI writes a relative path as a URI.
func relativeURI(path string) string {
	parts := strings.Split(filepath.ToSlash(path), "/")
	for i, part := range parts {
		parts[i] = strings.ReplaceAll(url.PathEscape(part), ":", "%3A")
	}
	return strings.Join(parts, "/")
}

// attachments returns the objects, buffers aside, that name a file: images, and
// whatever root extensions list, such as audio clips and light profiles.
func (f *File) attachments() (holders []*jsontree.Value) {
	for _, image := range f.List("images") {
		if image.Get("uri").Kind() == jsontree.String {
			holders = append(holders, image)
		}
	}
	f.Root.Get("extensions").Walk(func(_, child *jsontree.Value) bool {
		if child.Get(uriName(child)).Kind() == jsontree.String && child.Name() != "extras" {
			holders = append(holders, child)
		}
		return child.Name() != "extras"
	})
	return holders
}

func uriName(holder *jsontree.Value) string {
	if holder.Get("schemaUri") != nil {
		return "schemaUri"
	}
	return "uri"
}
