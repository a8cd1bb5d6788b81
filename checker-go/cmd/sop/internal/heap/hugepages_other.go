//go:build !linux

package heap

const padding = 0

func useHugePages() {}
