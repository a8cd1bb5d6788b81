(ns sop.suite.main-test
  (:require [clojure.test :refer [are deftest is]]
            [clojure.tools.cli :as tools.cli]
            [sop.suite.cluster :as cluster]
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
    ["--partition-for" "11"]   #"must not exceed"
    ["--nemesis" "kill,flood"] #"flood.*kill, partition, pause"
    ["--workload" "stack"]     #"stack.*counter"
    ["--workload" "lock" "--final-reads"]        #"does not apply"
    ["--workload" "queue" "--system" "etcd-txn"] #"etcd-txn has no queue.*lock +etcd-quorum, zookeeper-znodes.*queue +rabbitmq-quorum"))

(deftest a-workload-brings-its-system-and-its-final-reads
  (is (= ["rabbitmq-quorum" true [:kill :pause]]
         ((juxt :system :final-reads :nemesis) (:options (parse "test" "--workload" "queue" "--nemesis" "kill,pause"))))))

(deftest sop-refuses-its-options-before-any-container-starts
  (with-redefs [cluster/up! #(throw (AssertionError. "started"))]
    (is (thrown-with-msg? Exception #"sequental" (#'main/run-tests! (:options (parse "test" "--require" "sequental")))))))

(deftest serve-binds-to-loopback
  (is (= "127.0.0.1" (:ip (:options (parse "serve"))))))
