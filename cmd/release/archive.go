package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/millplan/millplan/models"
)

func (r release) folderName(s system) string {
	return fmt.Sprintf("millplan-%s-%s-%s", r.version, s.os, s.arch)
}

func (r release) archiveName(s system) string {
	if s.os == "windows" {
		return r.folderName(s) + ".zip"
	}
	return r.folderName(s) + ".tar.gz"
}

func (r release) write(s system, content files) error {
	pack := packTar
	if s.os == "windows" {
		pack = packZip
	}
	var archive bytes.Buffer
	if err := pack(&archive, r.folderName(s), content); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(r.out, r.archiveName(s)), archive.Bytes(), 0o666)
}

func packZip(w io.Writer, folder string, content files) error {
	archive := zip.NewWriter(w)
	for _, name := range slices.Sorted(maps.Keys(content)) {
		file, err := archive.CreateHeader(&zip.FileHeader{Name: folder + "/" + name, Method: zip.Deflate, Modified: time.Now()})
		if err != nil {
			return err
		}
		if _, err := file.Write(content[name]); err != nil {
			return err
		}
	}
	return archive.Close()
}

func packTar(w io.Writer, folder string, content files) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, name := range slices.Sorted(maps.Keys(content)) {
		header := &tar.Header{Name: folder + "/" + name, Mode: 0o644, Size: int64(len(content[name])), ModTime: time.Now().Truncate(time.Second)}
		if name == "millplan" {
			header.Mode = 0o755
		}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		if _, err := archive.Write(content[name]); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

// writeSums covers all of this version's archives in the folder, so that runs with -only add up.
func (r release) writeSums() error {
	var sums []byte
	for _, s := range systemsOf(models.HiGHSSystems()) {
		data, err := os.ReadFile(filepath.Join(r.out, r.archiveName(s)))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), r.archiveName(s))
	}
	return os.WriteFile(filepath.Join(r.out, "SHA256SUMS"), sums, 0o666)
}
