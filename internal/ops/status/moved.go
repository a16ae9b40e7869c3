package status

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2"
)

// movedLink, in the directory that systemd made for the service, leads to a runtime_dir that lies elsewhere.
// Clients cannot ask the config for that: it may have changed since the start, or be broken.
const movedLink = "moved"

// ServiceDir is the RuntimeDirectory of the systemd service that this process belongs to, or "".
func ServiceDir() string {
	first, _, _ := strings.Cut(os.Getenv("RUNTIME_DIRECTORY"), ":")
	return first
}

// Forward has clients that look in serviceDir find the daemon in runtimeDir, until remove is called.
func Forward(serviceDir, runtimeDir string) (remove func(), err error) {
	if serviceDir == "" {
		return func() {}, nil
	}
	link := filepath.Join(serviceDir, movedLink)
	remove = func() { _ = os.Remove(link) }
	if runtimeDir, err = filepath.Abs(runtimeDir); err != nil || runtimeDir == filepath.Clean(serviceDir) {
		remove() // of a daemon that was killed
		return remove, err
	}
	return remove, renameio.Symlink(runtimeDir, link)
}

// Follow returns the directory that dir forwards to, or else dir.
func Follow(dir string) string {
	if target, err := os.Readlink(filepath.Join(dir, movedLink)); err == nil {
		return target
	}
	return dir
}
