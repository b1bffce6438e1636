//go:build !linux

package hugemem

const available = false

func advise([]byte) {}
