package configs

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"slotgate/internal/base/printable"
)

const (
	dropInDir  = "conf.d"
	maxDropIns = 256
)

// leftover matches the names that nobody means as a drop-in: hidden files, backups and notes.
var leftover = regexp.MustCompile(`(?i)^[.#]|^readme|~$|\.(bak|old|orig|off|disabled|example|sample|save|(dpkg|ucf)-\w+|rpm\w+)$`)

// dropIns lists the files to read in conf.d beside path, by name, and notes those that it skips.
func (s *sources) dropIns(path string) ([]string, error) {
	dir := filepath.Join(filepath.Dir(path), dropInDir)
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, fileError(dir, err)
	}
	s.checkAccess(dir)
	var paths []string
	for _, e := range entries {
		if path := filepath.Join(dir, e.Name()); !strings.HasPrefix(e.Name(), ".") && readerFor(path) != nil {
			paths = append(paths, path)
		} else if len(s.skipped) < maxDropIns {
			s.skipped = append(s.skipped, printable.Escape(path))
		}
	}
	if len(paths) > maxDropIns {
		return nil, fileError(dir, fmt.Errorf("it holds %d drop-ins, and the limit is %d; join some", len(paths), maxDropIns))
	}
	return paths, nil
}

// checkAccess notes a file or directory through which a third user could loosen eta.
func (s *sources) checkAccess(path string) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() && !info.IsDir() {
		return
	}
	stat := info.Sys().(*syscall.Stat_t)
	if hazard := accessHazard(info.Mode(), stat.Uid, stat.Gid); hazard != "" {
		s.hazards = append(s.hazards, printable.Escape(path)+" "+hazard)
	}
}

// accessHazard trusts root, this process's user, and that user's group on the user's own files, as umask 002 makes them.
func accessHazard(mode fs.FileMode, uid, gid uint32) string {
	mine := uid == uint32(os.Geteuid())
	switch {
	case mode&0o002 != 0:
		return "may be changed by any user, and eta with it; run chmod o-w on it"
	case uid != 0 && !mine:
		return fmt.Sprintf("belongs to user %d, who may change eta through it; run chown root on it", uid)
	case mode&0o020 != 0 && gid != 0 && (!mine || gid != uint32(os.Getegid())):
		return fmt.Sprintf("may be changed by group %d, and eta with it; run chmod g-w on it", gid)
	}
	return ""
}
