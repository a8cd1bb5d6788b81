(ns sop.suite.cluster-test
  (:require [clojure.java.shell :refer [sh]]
            [clojure.test :refer [are deftest is]]
            [sop.suite.cluster :as cluster]
            [sop.suite.live :as live]
            [sop.suite.shell :as shell]))

(deftest a-docker-that-hides-its-containers-is-refused-before-any-starts
  (are [message info] (thrown-with-msg? Exception message
                                        (with-redefs [sh (constantly {:out info})
                                                      shell/run-aloud! #(throw (AssertionError. %&))]
                                          (cluster/up!)))
    #"^Docker Desktop .*--nodes"  "Docker Desktop [name=seccomp,profile=unconfined name=cgroupns]"
    #"^Rootless Docker .*--nodes" "Ubuntu 24.04 LTS [name=seccomp,profile=builtin name=rootless name=cgroupns]"))

(deftest ^:cluster a-node-that-does-not-answer-is-named
  (let [host (last (live/hosts))]
    (try
      (live/exec! host "iptables -A INPUT -j DROP -w")
      (is (thrown-with-msg? Exception (re-pattern (str "does not answer at " host)) (cluster/up!)))
      (finally (live/heal!)))))

(deftest ^:cluster etcd-is-let-start-on-arm64
  (let [host  (first (live/hosts))
        fakes "uname() { echo aarch64; }; setsid() { echo $ETCD_UNSUPPORTED_ARCH >/tmp/arch; kill $$; }\n"]
    (is (= "arm64\n" (:out (live/exec! host "bash -s start etcd 127.0.0.1 127.0.0.1; cat /tmp/arch"
                                       (str fakes (slurp "docker/node/server"))))))))
