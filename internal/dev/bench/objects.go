package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/rand/v2"
)

// objects returns a GLB of nodes that wander for ten seconds, each with
// its own key times: all in one clip, or each in its own.
func objects(count int, ownClips bool) ([]byte, error) {
	type object = map[string]any
	const keys, seconds = 20, 10
	random := rand.New(rand.NewPCG(1, 2))
	var data []byte
	var nodes, views, accessors, samplers, channels, clips []object
	var roots []int
	store := func(kind string, values []float32) int {
		views = append(views, object{"buffer": 0, "byteOffset": len(data), "byteLength": 4 * len(values)})
		accessors = append(accessors, object{"bufferView": len(views) - 1, "componentType": 5126, "count": keys, "type": kind})
		data, _ = binary.Append(data, binary.LittleEndian, values) // floats always encode
		return len(accessors) - 1
	}
	for node := range count {
		var times, places []float32
		for k := range keys {
			times = append(times, (float32(k)+0.8*random.Float32())*seconds/keys)
			places = append(places, random.Float32(), random.Float32(), random.Float32())
		}
		input := store("SCALAR", times)
		accessors[input]["min"], accessors[input]["max"] = times[:1], times[keys-1:]
		nodes, roots = append(nodes, object{"name": fmt.Sprint("object", node)}), append(roots, node)
		channels = append(channels, object{"sampler": len(samplers), "target": object{"node": node, "path": "translation"}})
		samplers = append(samplers, object{"input": input, "output": store("VEC3", places)})
		if ownClips || node == count-1 {
			clips = append(clips, object{"name": fmt.Sprint("clip", len(clips)), "samplers": samplers, "channels": channels})
			samplers, channels = nil, nil
		}
	}
	text, err := json.Marshal(object{
		"asset": object{"version": "2.0"}, "scene": 0, "scenes": []object{{"nodes": roots}}, "nodes": nodes, "animations": clips,
		"accessors": accessors, "bufferViews": views, "buffers": []object{{"byteLength": len(data)}},
	})
	text = append(text, "   "[:-len(text)&3]...)
	word := func(to []byte, n int) []byte { return binary.LittleEndian.AppendUint32(to, uint32(n)) }
	glb := word(word([]byte("glTF"), 2), 28+len(text)+len(data))
	glb = append(append(word(glb, len(text)), "JSON"...), text...)
	return append(append(word(glb, len(data)), "BIN\x00"...), data...), err
}
