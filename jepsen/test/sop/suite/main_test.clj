(ns sop.suite.main-test
  (:require [clojure.test :refer [are deftest is]]
            [clojure.tools.cli :as tools.cli]
            [sop.suite.main :as main]))

(defn- parse [command & args]
  (let [{:keys [opt-spec opt-fn]} (main/commands command)]
    (opt-fn (tools.cli/parse-opts args opt-spec))))

(deftest the-defaults-are-the-papers-setting
  (let [expected {:system "etcd-quorum", :checker :both, :docker? true, :node-count 5, :concurrency 10
                  :time-limit 30, :rate 200, :partition-every 10, :partition-for 5, :sop {}}]
    (is (= expected (select-keys (:options (parse "test")) (keys expected))))))

(deftest named-nodes-mean-ssh
  (are [args nodes] (= [false nodes] ((juxt :docker? :nodes) (:options (apply parse "test" args))))
    ["--nodes" "a,b"] ["a" "b"]
    ["--node" "a"]    ["a"]))

(deftest concurrency-can-follow-the-node-count
  (is (= 6 (:concurrency (:options (parse "test" "--node-count" "3" "--concurrency" "2n"))))))

(deftest sop-flags-reach-the-checker
  (doseq [command ["test" "analyze"]]
    (is (= {:levels "pram,so/fifo", :timeout 5, :settle "2s", :witness true, :initial [0], :staleness-writes 2}
           (:sop (:options (parse command "--levels" "pram,so/fifo" "--timeout" "5" "--settle" "2s" "--witness"
                                  "--initial" "[0]" "--staleness-writes" "2")))))))

(deftest bad-flags-are-named
  (are [args pattern] (re-find pattern (str (:errors (apply parse "test" args))))
    ["--system" "redis"]       #"redis.*etcd-quorum"
    ["--rate" "fast"]          #"--rate.*above 0"
    ["--timeout" "soon"]       #"--timeout.*duration"
    ["--partition-for" "11"]   #"must not exceed"))

(deftest serve-binds-to-loopback
  (is (= "127.0.0.1" (:ip (:options (parse "serve"))))))
