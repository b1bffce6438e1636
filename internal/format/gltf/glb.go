package gltf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
)

const (
	magic       = "glTF"
	jsonChunk   = "JSON"
	binaryChunk = "BIN\x00"
	headerSize  = 12
)

var le = binary.LittleEndian

type chunk struct {
	kind    string
	content files.Content
}

// IsBinary reports whether data starts as a GLB does.
func IsBinary(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

// splitChunks returns the JSON and binary chunks, and keeps any others.
func (f *File) splitChunks(data []byte) (text, bin []byte, err error) {
	if len(data) < headerSize+8 {
		return nil, nil, fmt.Errorf("the GLB ends after %d bytes, inside its header; the file is cut short", len(data))
	}
	if version := le.Uint32(data[4:]); version == 1 {
		return nil, nil, errVersion1
	} else if version != 2 {
		return nil, nil, fmt.Errorf("this is a GLB of version %d, and Taper reads version 2", version)
	}
	declared := int64(le.Uint32(data[8:]))
	at := int64(headerSize)
	for at+8 <= int64(len(data)) && (at < declared || text == nil || bin == nil && string(data[at+4:at+8]) == binaryChunk) {
		size, kind := int64(le.Uint32(data[at:])), string(data[at+4:at+8])
		if at += 8; at+size > int64(len(data)) {
			return nil, nil, fmt.Errorf("a GLB chunk needs %d bytes, but %d remain; the file may be cut short", size, int64(len(data))-at)
		}
		content := data[at : at+size : at+size]
		switch at += size; {
		case text == nil && kind != jsonChunk:
			return nil, nil, errors.New("the GLB does not start with a JSON chunk; the file is damaged")
		case text == nil:
			text = content
		case bin == nil && kind == binaryChunk:
			bin = content
		case size > 0 || kind != "\x00\x00\x00\x00":
			f.chunks = append(f.chunks, chunk{kind, files.Content{content}})
		}
		// Some writers pad a chunk without counting the padding.
		if next := (at + 3) &^ 3; next <= int64(len(data)) && len(bytes.Trim(data[at:next], " \x00")) == 0 {
			at = next
		}
	}
	if rest := bytes.Trim(data[at:], " \r\n\x00"); declared > int64(len(data)) && (bin == nil || len(rest) > 0) {
		return nil, nil, fmt.Errorf("the GLB should have %d bytes, but has %d; the file may be cut short", declared, len(data))
	} else if len(rest) > 0 {
		f.Warnings.Add(warning.LeftOut, "%d bytes after the GLB's last chunk are not part of it, and are left out", int64(len(data))-at)
	} else if declared != at {
		f.Warnings.Add(warning.Repaired, "the GLB's header gives a length of %d bytes, but its chunks make %d", declared, at)
	}
	return text, bin, nil
}

// joinChunks returns a GLB. A nil bin makes no binary chunk.
func joinChunks(text []byte, bin files.Content, others []chunk) files.Content {
	chunks := []chunk{{jsonChunk, files.Content{bytes.TrimRight(text, " \x00")}}}
	if bin != nil {
		chunks = append(chunks, chunk{binaryChunk, bin})
	}
	out := files.Content{nil}
	for i, c := range append(chunks, others...) {
		pad := padding(c.content.Len())
		if i == 0 {
			pad = bytes.Repeat([]byte{' '}, len(pad))
		}
		out = append(out, append(le.AppendUint32(nil, uint32(c.content.Len()+len(pad))), c.kind...))
		out = append(append(out, c.content...), pad)
	}
	out[0] = le.AppendUint32(le.AppendUint32([]byte(magic), 2), uint32(headerSize+out.Len()))
	return out
}

// padding returns the zeros that bring a length to a multiple of four.
func padding(length int) []byte { return make([]byte, -length&3) }
