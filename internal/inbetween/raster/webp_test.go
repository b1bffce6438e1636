package raster

import (
	"encoding/base64"
	"image/color"
	"testing"
)

// Each is 16 pixels square, written by libwebp: #ffc800 on the left, and clear on the right. A second frame is blue.
var webPs = map[string]string{
	"lossless":               "UklGRiYAAABXRUJQVlA4TBkAAAAvD8ADEA8wyPMf8x84xILJ/KW7M4jof+QCAA==",
	"lossless with metadata": "UklGRloAAABXRUJQVlA4WAoAAAAYAAAADwAADwAAVlA4TBkAAAAvD8ADEA8wyPMf8x84xILJ/KW7M4jof+QCAEVYSUYaAAAATU0AKgAAAAgAAQExAAIAAAACeAAAAAAAAAA=",
	"lossy":                  "UklGRmYAAABXRUJQVlA4WAoAAAAQAAAADwAADwAAQUxQSBIAAAABDzD/ERFCLJjMX7o7g4j+Ry5WUDggLgAAAHABAJ0BKhAAEAAAgAgloAJ0AUAAAP75m3///TvZ3/9C+P//Qvj/9as//9WUAAA=",
	"animated":               "UklGRoQAAABXRUJQVlA4WAoAAAACAAAADwAADwAAQU5JTQYAAAAAAAAAAABBTk1GKAAAAAAAAAAAAAcAAA8AAAAAAAJWUDhMEAAAAC8HwAMAB1Dk/kf/AxHR/wBBTk1GKAAAAAAAAAAAAA8AAA8AAAAAAABWUDhMDwAAAC8PwAMABxDR//4HIqL/AQA=",
	"animated and lossy":     "UklGRtoAAABXRUJQVlA4WAoAAAACAAAADwAADwAAQU5JTQYAAAAAAAAAAABBTk1GUgAAAAAAAAAAAAcAAA8AAAAAAAJWUDggOgAAAJABAJ0BKggAEAAAgAgloAADOj0bQAD+/5gCH///0Mv//9DL///Qy//6GX///Wwf/+rtv/9Xbf9aAABBTk1GVAAAAAAAAAAAAA8AAA8AAAAAAABWUDggPAAAALQBAJ0BKhAAEAAAAAgloAADXxQWlwAA/v/+naFR///us///7rP//+6z//3Wf//+xm//6M3//Rm/rKAAAA==",
}

func TestEveryKindOfWebPHasItsColours(t *testing.T) {
	for name, text := range webPs {
		data, _ := base64.StdEncoding.DecodeString(text)
		b, err := decode(data)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if c := b.RGBAAt(2, 8); c.R < 252 || c.G < 197 || c.G > 203 || c.B > 3 || c.A != 255 || b.RGBAAt(13, 8) != (color.RGBA{}) {
			t.Errorf("%s: the halves are %v and %v", name, c, b.RGBAAt(13, 8))
		}
		for length := range 40 {
			if _, err := decode(data[:length]); err == nil {
				t.Errorf("%s: its first %d bytes are taken for an image", name, length)
			}
		}
	}
}
