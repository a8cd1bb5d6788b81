(ns sop.suite.driver.zookeeper-test
  (:require [clojure.test :refer [deftest is testing]]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.driver.zookeeper :as zookeeper]
            [sop.suite.live :as live :refer [cell eventually?]]
            [sop.suite.registers :as r]))

(defn exercise
  "Tests any driver over ZooKeeper."
  [connect]
  (let [client        (fn [timeout-ms host] (guarded timeout-ms #(connect host timeout-ms)))
        clients       (mapv (partial client live/patience-ms) (live/hosts))
        [alone other] (map (partial client 2000) (live/hosts))]
    (live/behaves-as-a-register (first clients) (last clients) "k")
    (live/has-an-atomic-cas clients "counter")
    (run! r/close! clients)
    (testing "a value outlives the session that made it"
      (is (eventually? #(= (cell 4) (r/fetch alone "k")))))
    (testing "a partition cuts and heals"
      (live/isolate! (first (live/hosts)))
      (is (not= :ok (live/write-outcome alone "elsewhere" 5)))
      (is (eventually? #(= :ok (live/write-outcome other "k" 6))))
      (live/heal!)
      (is (eventually? #(= (cell 6) (r/fetch alone "k")))))
    (run! r/close! [alone other])))

(deftest ^:cluster znodes
  (live/with-server :zookeeper #(exercise zookeeper/connect)))
