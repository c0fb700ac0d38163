# Written by relgen.
class Hello < Formula
  desc "Greets you"
  homepage "https://example.org"
  version "1.2.3"
  license any_of: ["MIT", "LGPL-2.1-or-later"]

  on_macos do
    on_arm do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-macos.tar"
      sha256 "1a203a0f97a7c8ab21387db3cbe15e17a95ee5ea1ddcfc82db31c5261120d4ca"
    end
    on_intel do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-macos.tar"
      sha256 "1a203a0f97a7c8ab21387db3cbe15e17a95ee5ea1ddcfc82db31c5261120d4ca"
    end
  end

  on_linux do
    on_arm do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-linux-arm64.tar"
      sha256 "817ee92daeb3cbec4e0e1e4bbb3344cea5acd4d24082bd7b7951caecee0d0e77"
    end
    on_intel do
      url "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-linux-amd64.tar"
      sha256 "fa11b59a2098cf73c6cc4cec04c6e9603ba1b5ae5c119338443521808b2caa9f"
    end
  end

  def install
    bin.install "hello"
  end

  def caveats
    "Run \"hello\" to be greeted."
  end

  test do
    assert_predicate bin/"hello", :executable?
    system bin/"hello"
  end
end
