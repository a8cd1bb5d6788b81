(ns sop.suite.driver.etcd-test
  (:require [clojure.test :refer [deftest is testing]]
            [sop.suite.driver.etcd :as etcd]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.live :as live :refer [cell eventually?]]
            [sop.suite.registers :as r]))

(defn- client [timeout-ms mode host]
  (guarded timeout-ms #(etcd/connect host mode)))

(defn- a-partition-cuts-and-heals []
  (let [[alone other] (live/hosts)
        majority      (client 2000 {} other)
        quorum        (client 2000 {} alone)
        local         (client live/patience-ms {:local-reads? true, :local-cas? true} alone)]
    (r/store! local "cut" (cell 1))
    (live/isolate! alone)
    (testing "the majority moves on"
      (is (eventually? #(= :ok (live/write-outcome majority "cut" 2)))))
    (testing "the node that is cut off can only answer from its old copy"
      (is (= :fail (:type (r/perform! quorum {:f :read, :value ["cut" nil]}))))
      (is (= :info (live/write-outcome quorum "elsewhere" 3)))
      (is (= (cell 1) (r/fetch local "cut")))
      (is (= {:swapped? false, :found (cell 1)} (r/cas! local "cut" 2 (cell 3)))))
    (live/heal!)
    (testing "and then catches up"
      (is (eventually? #(= (cell 2) (r/fetch quorum "cut")))))))

(deftest ^:cluster etcd
  (live/with-server :etcd
    (fn []
      ;; Key 1 is a prefix of the others, whose cells must not leak into it.
      (doseq [[k mode] [[10 {}] [11 {:local-reads? true}] [1 {:local-cas? true}]]
              :let [clients (map (partial client live/patience-ms mode) (live/hosts))]]
        (testing (pr-str mode)
          (live/behaves-as-a-register (first clients) (last clients) k)
          (live/has-an-atomic-cas clients (str "counter-" k))))
      (a-partition-cuts-and-heals))))
